import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, Repository } from 'typeorm';
import { groupBy } from '../../common/collections';
import { digest } from '../../common/digest';
import { dialectOf } from '../../database/dialect';
import { insertEntities, selectEntities } from '../../database/rows';
import { sql } from '../../database/sql';
import { ImportOrigin } from './import-origin.entity';

@Injectable()
export class OriginsRepository {
  constructor(@InjectRepository(ImportOrigin) private readonly origins: Repository<ImportOrigin>) {}

  async findByUids(
    uids: string[],
    db = this.origins.manager,
  ): Promise<Map<string | undefined, ImportOrigin[]>> {
    if (uids.length === 0) return new Map();
    const uidByDigest = new Map([...new Set(uids)].map((uid) => [digest(uid), uid]));
    const isWanted = dialectOf(db).isIn(sql`o.uid_digest`, [...uidByDigest.keys()]);
    const origins = await selectEntities(db, ImportOrigin, 'o', sql`FROM import_origins o WHERE ${isWanted}`);
    return groupBy(origins, ({ uidDigest }) => uidByDigest.get(uidDigest));
  }

  insert(tx: EntityManager, origins: { eventId: number; uid: string; occurrence: string }[]): Promise<void> {
    const rows = origins.map(({ eventId, uid, occurrence }) => ({
      eventId,
      uidDigest: digest(uid),
      occurrence,
    }));
    return insertEntities(tx, ImportOrigin, rows);
  }
}
