import type { Type } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';

/** Resolves class-validator's constraint classes as Nest providers, and constructs the ones that are not providers. */
export class ConstraintContainer {
  private readonly instances = new Map<Type, unknown>();

  constructor(private readonly moduleRef: ModuleRef) {}

  get(constraint: Type): unknown {
    if (!this.instances.has(constraint)) this.instances.set(constraint, this.create(constraint));
    return this.instances.get(constraint);
  }

  private create(constraint: Type): unknown {
    try {
      return this.moduleRef.get(constraint, { strict: false });
    } catch {
      return new constraint();
    }
  }
}
