import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type FindOptionsWhere, Repository } from 'typeorm';
import { OnErase, OnExport } from '../auth/person-hooks';
import { ImportOrigin } from './matching/import-origin.entity';
import { unnamedCalendarOf } from './matching/importer';

const ERASED_CALENDAR = 'erased';

const recordsOf = (importerId: number): FindOptionsWhere<ImportOrigin>[] => [
  { importerId },
  { calendar: unnamedCalendarOf(importerId) },
];

/** Exports and erases what `import_origins` says about the person who imported an event. */
@Injectable()
export class ImporterRecords {
  constructor(@InjectRepository(ImportOrigin) private readonly origins: Repository<ImportOrigin>) {}

  @OnExport('imports')
  async importedBy(importerId: number): Promise<{ eventId: number }[]> {
    const origins = await this.origins.find({
      select: { eventId: true },
      where: recordsOf(importerId),
      order: { eventId: 'ASC' },
    });
    return origins.map(({ eventId }) => ({ eventId }));
  }

  /** The importer's role stays, since a source must still not adopt what a person imported. */
  @OnErase()
  async forget(importerId: number): Promise<void> {
    // An index would slow imports down, so each statement scans the table. For most people this first query is enough.
    if (!(await this.origins.existsBy(recordsOf(importerId)))) return;
    await this.origins.update({ importerId }, { importerId: null });
    await this.origins.update({ calendar: unnamedCalendarOf(importerId) }, { calendar: ERASED_CALENDAR });
  }
}
