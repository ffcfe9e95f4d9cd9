import type { INestApplicationContext } from '@nestjs/common';
import { identityOf } from '../../auth/identity';
import { OWN_ISSUER } from '../../auth/own-tokens';
import { PeopleService } from '../../auth/people.service';
import { present } from '../../common/collections';
import { keepHeapSmall } from '../../common/heap';
import { UserError } from '../../common/user-error';
import { outageOf } from '../../database/errors';
import type { Progress } from '../checking/check-files';
import type { ImportReportDto } from '../dto/import-report.dto';
import type { Importer } from '../matching/importer';
import { ImportStoppedException } from '../storing/import-stopped.exception';
import { ImportStore } from '../storing/import-store';
import type { CheckedInput } from '../worker/checked-input';
import type { ImportFlags } from './import-flags';

/** Closes the application when it is done. */
export async function storeInput(
  input: CheckedInput,
  flags: ImportFlags,
  app: INestApplicationContext,
  onProgress: Progress,
): Promise<ImportReportDto> {
  keepHeapSmall();
  try {
    const importer = await importerFor(app.get(PeopleService), flags);
    return await app.get(ImportStore).store(input, importer, { dryRun: flags.dryRun, onProgress });
  } catch (error) {
    if (error instanceof ImportStoppedException) throw new UserError(error.message);
    const outage = outageOf(error);
    throw outage ? new UserError(`${outage}; run the import again to store the rest`) : error;
  } finally {
    await app.close();
  }
}

/** Without `--owner`, the command may change any event. With it, the command never changes another person's event. */
async function importerFor(people: PeopleService, { owner, dryRun }: ImportFlags): Promise<Importer> {
  if (owner === undefined) return { personId: null, isAdmin: true, mayChange: () => true };
  const identity = present(identityOf({ iss: OWN_ISSUER, sub: owner, name: owner }));
  const person =
    (await people.findByIdentity(identity)) ?? (dryRun ? undefined : await people.signIn(identity));
  const personId = person?.id ?? null;
  return { personId, isAdmin: true, mayChange: ({ ownerId }) => ownerId === null || ownerId === personId };
}
