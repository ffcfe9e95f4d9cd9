import { Global, Module } from '@nestjs/common';
import { ListenerBridge } from './listener-bridge';
import { RuleConstraint } from './rules';
import { Writer } from './writer';

/** Keeps modules working that use the deprecated forms. The service's own modules do not use it. */
@Global()
@Module({ providers: [ListenerBridge, Writer, RuleConstraint], exports: [Writer] })
export class DeprecatedModule {}
