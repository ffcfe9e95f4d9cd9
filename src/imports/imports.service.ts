import { BadRequestException, Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { type Caller, mayManage } from '../auth/caller';
import { redact } from '../common/redact';
import { UserError } from '../common/user-error';
import { Attendance } from '../events/editing/attendance';
import type { Upload } from '../http/body/body-parser';
import { parseColumn } from './reading/column-option';
import type { ImportQueryDto } from './dto/import-query.dto';
import type { ImportReportDto } from './dto/import-report.dto';
import type { Importer } from './matching/importer';
import { ImportStore } from './storing/import-store';
import { FileReader } from './worker/file-reader';

@Injectable()
export class ImportsService {
  constructor(
    private readonly reader: FileReader,
    private readonly store: ImportStore,
    private readonly attendance: Attendance,
    private readonly manager: EntityManager,
  ) {}

  /** `hungUp` aborts the reading. Once the file has been read, it is stored whole, even if the client has left. */
  async import(
    upload: Upload,
    query: ImportQueryDto,
    caller: Caller,
    hungUp?: AbortSignal,
  ): Promise<ImportReportDto> {
    const { tag, dateOrder, includePrivate, column = [], sheet, dryRun } = query;
    const options = { tags: tag, dateOrder, includePrivate, columns: column.map(parseColumn), sheets: sheet };
    const input = await this.reader
      .read({ name: 'body', ...upload }, options, hungUp)
      .catch((error: unknown) => {
        throw error instanceof UserError
          ? new BadRequestException(`the ${redact(error.message)}. Nothing was stored.`)
          : error;
      });
    // Free the file's bytes, which the request would otherwise hold until everything is stored.
    upload.bytes = Buffer.alloc(0);
    return this.store.store(input, this.importerFor(caller), { dryRun });
  }

  private importerFor(caller: Caller): Importer {
    const personId = caller.person?.id ?? null;
    const organised = new Set<number>();
    return {
      personId,
      isAdmin: caller.isAdmin,
      meet: async (events) => {
        const others = events.filter((event) => !mayManage(caller, event)).map(({ id }) => id);
        for (const [id, attendees] of (await this.attendance.source?.attendeesOf(this.manager, others)) ?? [])
          if (attendees.some((one) => one.personId === personId && one.place === 'team')) organised.add(id);
      },
      mayChange: (event) => mayManage(caller, event) || organised.has(event.id),
    };
  }
}
