import type { Cause } from '../../events/editing/change-details';
import type { CheckedRow } from '../checking/checked-row';
import type { Plan } from '../matching/event-matcher';
import type { Importer } from '../matching/importer';
import type { ImportReport } from '../reporting/import-report';
import type { UpdatePolicy } from './update-policy';

/** One call, while it is being stored. */
export interface ImportRun {
  importer: Importer;
  policy: UpdatePolicy;
  plan: Plan;
  report: ImportReport;
  /** Marks all changes of the call in the log as one batch. */
  cause: Cause;
  dryRun?: boolean;
}

/** A row, with its index among those of the call. */
export interface PlacedRow {
  row: CheckedRow;
  index: number;
}

/** Lets another process have SQLite's write lock between two transactions. */
export const PAUSE_MS = 5;

/** Splits items into chunks. A chunk ends with the item that brings its cost up to the budget. */
export function* chunksByCost<Item>(
  items: Item[],
  costOf: (item: Item) => number,
  budget: number,
): Generator<Item[]> {
  let [start, cost] = [0, 0];
  for (const [index, item] of items.entries()) {
    if ((cost += costOf(item)) < budget && index < items.length - 1) continue;
    yield items.slice(start, index + 1);
    [start, cost] = [index + 1, 0];
  }
}
