import { HttpException } from '@nestjs/common';
import { plural } from '../../common/text';

/** Something refused a change, such as a module's `@DuringChange()` hook. The batches before it stay stored. */
export class ImportStoppedException extends HttpException {
  constructor(refusal: HttpException, { created, updated }: { created: number; updated: number }) {
    const outcome =
      created + updated === 0
        ? 'Nothing was stored.'
        : `Before that, it had created ${plural(created, 'event')} and updated ${updated}.`;
    super(`the import was stopped: ${reasonOf(refusal)}. ${outcome}`, refusal.getStatus(), {
      cause: refusal,
    });
  }
}

/** An exception that was given a list of messages has only the name of its class as `message`. */
function reasonOf(refusal: HttpException): string {
  const { message } = refusal.getResponse() as { message?: unknown };
  return (Array.isArray(message) ? message.join('; ') : refusal.message).replace(/\.$/, '');
}
