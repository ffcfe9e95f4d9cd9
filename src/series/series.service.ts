import { randomUUID } from 'node:crypto';
import { ForbiddenException, HttpException, Injectable, Logger, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, Repository } from 'typeorm';
import { assertMayCreate, type Caller, mayManage } from '../auth/caller';
import { PeopleService } from '../auth/people.service';
import { OnClearOut, OnExport } from '../auth/person-hooks';
import { HookOrder } from '../common/hooks';
import type { Listing } from '../common/listing';
import { rowLock } from '../database/dialect';
import { listById } from '../database/list-by-id';
import { query, sql } from '../database/sql';
import { LongTransactions } from '../database/transactions/long-transactions';
import type { EventDto } from '../events/dto/event.dto';
import type { EventsQueryDto } from '../events/dto/events-query.dto';
import type { Cause } from '../events/editing/change-details';
import { EventEditor } from '../events/editing/event-editor';
import { EventListsService } from '../events/finding/event-lists.service';
import { type Precondition } from '../http/conditions';
import { etagOfJson, staleEtagOf } from '../http/json-etag';
import { InvalidFieldsException } from '../http/validation/invalid-fields.exception';
import { Every } from '../jobs/every.decorator';
import type { Tag } from '../tags/tag.entity';
import { TagsService } from '../tags/tags.service';
import { SeriesDates } from './dates/series-dates';
import { addsDates, today } from './dates/template';
import type { CreateSeriesDto } from './dto/create-series.dto';
import { type SeriesDto, toSeriesDto } from './dto/series.dto';
import { checkTiming } from './dto/series.validators';
import type { UpdateSeriesDto } from './dto/update-series.dto';
import { seriesFieldsOf } from './series-fields';
import { Series } from './series.entity';

const SERIES_PER_CLEAR_OUT_STEP = 10;

@Injectable()
export class SeriesService {
  private readonly logger = new Logger('Series');
  private readonly transactions = new LongTransactions(this.series.manager.connection);

  constructor(
    @InjectRepository(Series) private readonly series: Repository<Series>,
    private readonly dates: SeriesDates,
    private readonly editor: EventEditor,
    private readonly lists: EventListsService,
    private readonly tags: TagsService,
    private readonly people: PeopleService,
  ) {}

  list(): Listing<SeriesDto> {
    return listById(this.series, toSeriesDto);
  }

  async findOne(id: number): Promise<SeriesDto> {
    return toSeriesDto((await this.series.findOneBy({ id })) ?? notFound(id));
  }

  /** Throws the 404 or the 403 unless the caller is the series' owner or an admin. */
  async assertManages(id: number, caller: Caller): Promise<void> {
    assertMayManage(caller, (await this.series.findOneBy({ id })) ?? notFound(id));
  }

  /** The people who have joined a date that has not started, and whom a change of the series may concern. */
  async attendeeIds(id: number, caller: Caller): Promise<number[]> {
    await this.assertManages(id, caller);
    return this.dates.attendeeIds(this.series.manager, id);
  }

  async listEvents(id: number, filters: EventsQueryDto): Promise<Listing<EventDto>> {
    await this.findOne(id);
    return this.lists.list(filters, {
      ids: sql`SELECT d.event_id FROM series_dates d JOIN events o ON o.id = d.event_id WHERE d.series_id = ${id} AND o.series_id = ${id}`,
      includes: sql`e.series_id = ${id}`,
      isOrdered: false,
    });
  }

  async create(dto: CreateSeriesDto, caller: Caller): Promise<SeriesDto> {
    assertMayCreate(caller);
    const fields = {
      ...seriesFieldsOf(dto),
      repeat: dto.repeat,
      ownerId: caller.person?.id ?? null,
      filledOn: today(),
    };
    fields.timeZone = this.editor.zoneFor(fields);
    checkTiming(fields);
    return this.transactions.run(caller.person?.id, async (tx) => {
      await this.people.hold(tx, caller.person ? [caller.person.id] : []);
      const series = await tx.save(
        this.series.create({ ...fields, tags: await this.tagsNamed(tx, dto.tags) }),
      );
      await this.dates.fill(tx, series, {
        ...causedBy(caller),
        batchKind: 'newSeries',
        batchName: series.title,
      });
      return toSeriesDto(series);
    });
  }

  update(
    id: number,
    { tags, ...dto }: UpdateSeriesDto,
    caller: Caller,
    precondition?: Precondition,
  ): Promise<SeriesDto> {
    return this.transactions.run(caller.person?.id, async (tx) => {
      const former = (await this.lock(tx, id)) ?? notFound(id);
      const current = this.series.create({ ...former, ...withoutUndefined(dto) });
      current.timeZone = this.editor.zoneFor(current);
      checkTiming(current);
      assertMayManage(caller, former);
      if (caller.mayCreate === false && addsDates(former, current)) assertMayCreate(caller, 'new dates');
      assertPrecondition(former, precondition);
      await this.tags.assertMayUse(tags, caller);
      if (tags !== undefined) current.tags = await this.tagsNamed(tx, tags);
      await tx.save(current);
      const cause = causedBy(caller);
      await this.dates.follow(tx, former, current, cause);
      // An owner who passed the guard is either not suspended or an admin, and a suspension does not restrict an admin.
      if (caller.person?.id === current.ownerId || (await this.mayGrow(tx, current)))
        await this.dates.fill(tx, current, cause);
      return toSeriesDto(current);
    });
  }

  remove(id: number, caller: Caller, precondition?: Precondition): Promise<void> {
    return this.transactions.run(caller.person?.id, async (tx) => {
      const series = (await this.lock(tx, id)) ?? notFound(id);
      assertMayManage(caller, series);
      assertPrecondition(series, precondition);
      await this.dates.follow(tx, series, undefined, causedBy(caller));
      await tx.delete(Series, id);
    });
  }

  /** Adds dates as time passes. */
  @Every(60_000, { onEveryInstance: true })
  async fillAll(signal?: AbortSignal): Promise<void> {
    for (const id of await this.idsToFill())
      if (!signal?.aborted) await this.fill(id).catch((error: unknown) => this.skipRefused(id, error));
  }

  /**
   * This runs after the owner's events are deleted. Otherwise the foreign key would clear their `seriesId` without an
   * entry in the log.
   */
  @OnClearOut()
  @HookOrder(-1)
  protected async removeSomeOwnedBy(ownerId: number): Promise<boolean> {
    const some = await this.series.find({
      select: { id: true },
      where: { ownerId },
      take: SERIES_PER_CLEAR_OUT_STEP,
      loadEagerRelations: false,
    });
    if (some.length > 0) await this.series.delete(some.map(({ id }) => id));
    return some.length > 0;
  }

  @OnExport('series')
  protected async exportOwnedBy(ownerId: number): Promise<SeriesDto[]> {
    return (await this.series.find({ where: { ownerId }, order: { id: 'ASC' } })).map(toSeriesDto);
  }

  /** A `@DuringChange()` hook refused the new dates. Other series go on, and this one is tried again tomorrow. */
  private async skipRefused(seriesId: number, error: unknown): Promise<void> {
    if (!(error instanceof HttpException)) throw error;
    const reason = error instanceof InvalidFieldsException ? error.problems.flat().join(' ') : error.message;
    this.logger.warn({ msg: 'a series added no dates, because a module refused them', seriesId, reason });
    await this.series.update(seriesId, { filledOn: today() });
  }

  private async idsToFill(): Promise<number[]> {
    const rows = await query<{ id: number }>(
      this.series.manager,
      sql`SELECT s.id FROM series s LEFT JOIN people p ON p.id = s.owner_id
        WHERE s.filled_on < ${today()} AND (p.id IS NULL OR p.standing <> 'suspended') ORDER BY s.id`,
    );
    return rows.map(({ id }) => id);
  }

  /** Any number of instances may call this at once. */
  fill(id: number): Promise<void> {
    return this.series.manager.transaction(async (tx) => {
      const series = await this.lock(tx, id);
      if (series && (await this.mayGrow(tx, series))) await this.dates.fill(tx, series, {});
    });
  }

  private async lock(tx: EntityManager, id: number): Promise<Series | null> {
    // PostgreSQL cannot lock through the outer join that loads the tags.
    await tx.findOne(Series, {
      where: { id },
      lock: rowLock(tx, 'pessimistic_write'),
      loadEagerRelations: false,
    });
    return tx.findOneBy(Series, { id });
  }

  private async mayGrow(tx: EntityManager, { ownerId }: Series): Promise<boolean> {
    return ownerId === null || (await this.people.hold(tx, [ownerId]))[0]?.standing !== 'suspended';
  }

  private async tagsNamed(tx: EntityManager, names?: string[] | null): Promise<Tag[]> {
    return (await this.tags.holdOrCreate(tx, names ?? []))(names ?? []);
  }
}

const causedBy = ({ person }: Caller): Cause => ({ actorId: person?.id, batch: randomUUID() });

function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

function assertMayManage(caller: Caller, series: Series): void {
  if (!mayManage(caller, series))
    throw new ForbiddenException("only the series' owner or an admin may change it");
}

function assertPrecondition(series: Series, precondition?: Precondition): void {
  if (precondition && !precondition(etagOfJson(toSeriesDto(series)))) throw staleEtagOf('series');
}

function notFound(id: number): never {
  throw new NotFoundException(`no series has id ${id}`);
}
