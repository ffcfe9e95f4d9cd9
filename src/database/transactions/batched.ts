import type { DataSource, EntityManager } from 'typeorm';
import { present } from '../../common/collections';
import { DatabaseUnavailableError, outageOf, TOO_MANY_WRITES } from '../errors';
import { AppDataSource, MAX_WAITING_WRITES } from './app-data-source';

const MAX_BATCH_SIZE = 100;

interface Batch<Input, Output> {
  inputs: Input[];
  outputs: Promise<Output[]>;
}

/**
 * Makes a write whose calls share one transaction while they wait. `work` gives one output for each input,
 * and must use nothing but the manager that it is given.
 */
export function batched<Input, Output>(
  dataSource: DataSource,
  work: (tx: EntityManager, inputs: Input[]) => Promise<Output[]>,
): (input: Input) => Promise<Output> {
  const alone = async (input: Input): Promise<Output> =>
    present((await dataSource.transaction((tx) => work(tx, [input])))[0]);
  if (!(dataSource instanceof AppDataSource)) return alone;

  let open: Batch<Input, Output> | undefined;
  let waiting = 0;
  const start = (): Batch<Input, Output> => {
    const inputs: Input[] = [];
    const close = (): void => {
      if (open?.inputs === inputs) open = undefined;
    };
    const outputs = dataSource.transactUnscoped((tx) => (close(), work(tx, inputs)));
    outputs.catch(close);
    return { inputs, outputs };
  };
  return async (input) => {
    if (dataSource.isInTransaction) return alone(input);
    if (waiting >= MAX_WAITING_WRITES) throw new DatabaseUnavailableError(TOO_MANY_WRITES);
    if (!open || open.inputs.length >= MAX_BATCH_SIZE) open = start();
    const { inputs, outputs } = open;
    const index = inputs.push(input) - 1;
    waiting++;
    if (index > 0) dataSource.batchedWrites++;
    try {
      return present((await outputs)[index]);
    } catch (error) {
      if (inputs.length === 1 || outageOf(error)) throw error;
      // One bad input must not fail its neighbours.
      return await alone(input);
    } finally {
      waiting--;
      if (index > 0) dataSource.batchedWrites--;
    }
  };
}
