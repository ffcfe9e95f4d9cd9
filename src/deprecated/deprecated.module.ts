import { Global, Module } from '@nestjs/common';
import { ListenerBridge } from './listener-bridge';
import { RuleConstraint } from './rules';
import { Writer } from './writer';

/** Keeps modules working that were written for the first release. Nothing in this project uses it. */
@Global()
@Module({ providers: [ListenerBridge, Writer, RuleConstraint], exports: [Writer] })
export class DeprecatedModule {}
