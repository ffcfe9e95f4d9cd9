import { ConflictException, Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import DataLoader from 'dataloader';
import { MoreThan, Repository } from 'typeorm';
import { assertKnownAdmin, type Caller } from '../auth/caller';
import { present } from '../common/collections';
import { digest } from '../common/digest';
import { type Listing, toPage } from '../common/listing';
import { takeGlobalLock } from '../database/catalog';
import { dialectOf } from '../database/dialect';
import { query, sql } from '../database/sql';
import { retryLostRace } from '../database/transactions/retry';
import { calendarOfSource } from '../imports/matching/importer';
import { OriginsRepository } from '../imports/matching/origins.repository';
import { fetchableAddress } from '../imports/reading/fetched-file';
import { Leases } from '../jobs/leases';
import { distinctTagNames } from '../tags/tag-name';
import type { CreateSourceDto } from './dto/create-source.dto';
import { type SourceDto, toSourceDto } from './dto/source.dto';
import type { UpdateSourceDto } from './dto/update-source.dto';
import { leaseOfSource, SourceScheduler } from './refreshing/source-scheduler';
import { Source } from './source.entity';

const ACTION = 'see or change sources';

@Injectable()
export class SourcesService {
  /** One query serves all the requests that arrive in a turn of the event loop. */
  private readonly followed = new DataLoader<number, boolean>(
    async (ids) => {
      const { manager } = this.sources;
      const entries = await query<{ id: number }>(
        manager,
        sql`SELECT event_id AS id FROM source_entries WHERE ${dialectOf(manager).isIn(sql`event_id`, ids)}`,
      );
      return ids.map((id) => entries.some((entry) => entry.id === id));
    },
    { cache: false, maxBatchSize: 500, batchScheduleFn: (dispatch) => setImmediate(dispatch) },
  );

  constructor(
    @InjectRepository(Source) private readonly sources: Repository<Source>,
    private readonly scheduler: SourceScheduler,
    private readonly origins: OriginsRepository,
    private readonly leases: Leases,
  ) {}

  list(caller: Caller): Listing<SourceDto> {
    assertKnownAdmin(caller, ACTION);
    return {
      count: () => this.sources.count(),
      page: async ([lastId = 0] = [], limit) => {
        const sources = await this.sources.find({
          where: { id: MoreThan(lastId) },
          order: { id: 'ASC' },
          take: limit + 1,
        });
        return toPage(sources.map(toSourceDto), limit, ({ id }) => [id]);
      },
    };
  }

  /** Whether a source keeps the event up to date. */
  isFollowed(eventId: number): Promise<boolean> {
    return this.followed.load(eventId);
  }

  async findOne(id: number, caller: Caller): Promise<SourceDto> {
    return toSourceDto(await this.find(id, caller));
  }

  async create({ url, tags, userAgent }: CreateSourceDto, caller: Caller): Promise<SourceDto> {
    assertKnownAdmin(caller, ACTION);
    const source = await retryLostRace(async () =>
      this.sources.save({
        ...(await this.addressColumns(url)),
        tags: tagsColumn(tags),
        userAgent: userAgent || null,
        checkedAt: null,
        error: null,
        report: null,
      }),
    );
    this.scheduler.refreshSoon(source.id);
    return toSourceDto(source);
  }

  async refresh(id: number, caller: Caller): Promise<SourceDto> {
    await this.find(id, caller);
    await this.scheduler.refreshNow(id);
    return this.findOne(id, caller);
  }

  async update(id: number, { url, tags, userAgent }: UpdateSourceDto, caller: Caller): Promise<SourceDto> {
    await this.find(id, caller);
    await retryLostRace(async () =>
      this.sources.update(id, {
        ...(url !== undefined && { ...(await this.addressColumns(url, id)), notBefore: 0 }),
        ...(tags !== undefined && { tags: tagsColumn(tags) }),
        ...(userAgent !== undefined && { userAgent: userAgent || null }),
        edits: () => 'edits + 1',
        conditions: null,
        periodStart: 0,
      }),
    );
    const source = await this.findOne(id, caller);
    this.scheduler.refreshSoon(id);
    return source;
  }

  async remove(id: number, caller: Caller): Promise<void> {
    await this.find(id, caller);
    await this.sources.manager.transaction(async (tx) => {
      await takeGlobalLock(tx);
      await this.origins.release(tx, calendarOfSource(id));
      await tx.delete(Source, id);
      // A fetch that is under way then loses its lease, and ends.
      await this.leases.remove(leaseOfSource(id));
    });
  }

  private async find(id: number, caller: Caller): Promise<Source> {
    if (caller.isStranger) assertKnownAdmin(caller, ACTION);
    const source = await this.sources.findOneBy({ id });
    if (!source) throw new NotFoundException(`no source has id ${id}`);
    assertKnownAdmin(caller, ACTION);
    return source;
  }

  private async addressColumns(url: string, ownId?: number): Promise<Pick<Source, 'url' | 'urlDigest'>> {
    const urlDigest = digest(present(fetchableAddress(url)).href);
    const other = await this.sources.findOneBy({ urlDigest });
    if (other && other.id !== ownId)
      throw new ConflictException(`source ${other.id} has this address; change or refresh that`);
    return { url, urlDigest };
  }
}

const tagsColumn = (tags?: string[] | null): string => JSON.stringify(distinctTagNames(tags ?? []));
