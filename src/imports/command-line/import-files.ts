import type { INestApplicationContext } from '@nestjs/common';
import { Presets, SingleBar } from 'cli-progress';
import { identityOf } from '../../auth/identity';
import { OWN_ISSUER } from '../../auth/own-tokens';
import { PeopleService } from '../../auth/people.service';
import { present } from '../../common/collections';
import { keepHeapSmall } from '../../common/heap';
import { UserError } from '../../common/user-error';
import { Settings } from '../../config/settings';
import { outageOf } from '../../database/errors';
import type { Importer } from '../matching/event-matcher';
import { ImportsService } from '../imports.service';
import { printReport } from '../reporting/print-report';
import type { DateOrder } from '../reading/file-content';

export interface ImportFlags {
  tag?: string[];
  owner?: string;
  dryRun?: boolean;
  json?: boolean;
  dateOrder?: DateOrder;
}

/** Returns the exit status. */
export async function importFiles(
  app: INestApplicationContext,
  files: string[],
  flags: ImportFlags,
): Promise<number> {
  if (flags.owner && app.get(Settings).isOpenByDefault) {
    // The service would then refuse to start, on a database that holds people.
    throw new UserError('--owner needs tokens to be on; run "coding-events auth init" first');
  }
  keepHeapSmall();
  // It draws on a terminal only.
  const bar = new SingleBar(
    { clearOnComplete: true, format: 'Importing {bar} {value}/{total}' },
    Presets.shades_classic,
  );
  bar.start(0, 0);
  const report = await app
    .get(ImportsService)
    .import(files, {
      tags: flags.tag,
      dateOrder: flags.dateOrder,
      dryRun: flags.dryRun,
      importer: () => importerFor(app.get(PeopleService), flags),
      onProgress(done, total) {
        bar.setTotal(total);
        bar.update(done);
      },
    })
    .catch((error: unknown) => {
      const outage = outageOf(error);
      throw outage ? new UserError(`${outage}; run the import again to store the rest`) : error;
    })
    .finally(() => bar.stop());
  if (flags.json) console.log(JSON.stringify(report, null, 2));
  else printReport(report, flags.dryRun);
  return report.failed.length > 0 ? 1 : 0;
}

/** With no owner, every event can be matched. With one, never another person's. */
async function importerFor(people: PeopleService, { owner, dryRun }: ImportFlags): Promise<Importer> {
  if (owner === undefined) return { ownerId: null, mayMatch: () => true };
  const identity = present(identityOf({ iss: OWN_ISSUER, sub: owner, name: owner }));
  const person =
    (await people.findByIdentity(identity)) ?? (dryRun ? undefined : await people.signIn(identity));
  const ownerId = person?.id ?? null;
  return { ownerId, mayMatch: (event) => event.ownerId === null || event.ownerId === ownerId };
}
