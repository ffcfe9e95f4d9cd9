import type { DateOrder } from '../reading/file-content';

/** The flags of `coding-events import`, as commander names them. */
export interface ImportFlags {
  tag?: string[];
  owner?: string;
  dryRun?: boolean;
  json?: boolean;
  dateOrder?: DateOrder;
  column?: [header: string, field: string][];
  sheet?: string[];
  includePrivate?: boolean;
}
