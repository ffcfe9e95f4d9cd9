import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { batched } from '../database/transactions/batched';
import { retryLostRace } from '../database/transactions/retry';

/** @deprecated Use TypeORM's `EntityManager`. */
export type Transaction = EntityManager;

/** @deprecated It is the callback of `dataSource.transaction()`. */
export type UnitOfWork<Result> = (tx: EntityManager) => Promise<Result>;

/** @deprecated Use an injected repository, or `dataSource.transaction()`. */
@Injectable()
export class Writer {
  constructor(private readonly dataSource: DataSource) {}

  write<Result>(work: UnitOfWork<Result>): Promise<Result> {
    return retryLostRace(() => this.dataSource.transaction(work));
  }

  batched<Input, Output>(
    work: (tx: EntityManager, inputs: Input[]) => Promise<Output[]>,
  ): (input: Input) => Promise<Output> {
    const write = batched(this.dataSource, work);
    return (input) => retryLostRace(() => write(input));
  }
}
