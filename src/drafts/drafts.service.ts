import { ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, IsNull, Repository } from 'typeorm';
import {
  assertMayCreate,
  type Caller,
  Callers,
  CreateEventDto,
  CreateSeriesDto,
  etagOfJson,
  type EventDto,
  EventsService,
  FieldValidationPipe,
  listById,
  type Listing,
  OnErase,
  OnExport,
  PeopleService,
  Person,
  type Precondition,
  rowLock,
  type SeriesDto,
  SeriesService,
  SignupsService,
  staleEtagOf,
} from '../core';
import { Draft } from './draft.entity';
import { type DraftDto, toDraftDto } from './dto/draft.dto';
import { DRAFT_FIELDS, type SaveDraftDto } from './dto/save-draft.dto';

const MAX_DRAFTS = 1000;

@Injectable()
export class DraftsService {
  constructor(
    @InjectRepository(Draft) private readonly drafts: Repository<Draft>,
    private readonly events: EventsService,
    private readonly series: SeriesService,
    private readonly signups: SignupsService,
    private readonly people: PeopleService,
    private readonly callers: Callers,
    private readonly pipe: FieldValidationPipe,
  ) {}

  /** The caller's own drafts, or everyone's for an admin. */
  list({ isAdmin, person }: Caller): Listing<DraftDto> {
    // No person has the id 0, so an anonymous caller gets an empty list.
    return listById(this.drafts, toDraftDto, { anyOf: [isAdmin ? {} : { authorId: person?.id ?? 0 }] });
  }

  async findOne(id: number, caller: Caller): Promise<DraftDto> {
    return toDraftDto(visibleTo(caller, id, await this.drafts.findOneBy({ id })));
  }

  create(dto: SaveDraftDto, caller: Caller): Promise<DraftDto> {
    return this.drafts.manager.transaction(async (tx) => {
      assertMayCreate(caller, 'drafts');
      const authorId = caller.person?.id ?? null;
      if (authorId !== null) {
        // The lock makes one person's requests take turns, so that the limit holds.
        await tx.findOne(Person, { where: { id: authorId }, lock: rowLock(tx, 'pessimistic_write') });
        await this.people.hold(tx, [authorId]);
      }
      if ((await this.drafts.countBy({ authorId: authorId ?? IsNull() })) >= MAX_DRAFTS)
        throw new ForbiddenException('you have 1,000 drafts already; publish or delete one first');
      const now = new Date().toISOString();
      const draft = { authorId, fields: merged({}, dto), createdAt: now, updatedAt: now };
      return toDraftDto(await this.drafts.save({ ...draft, isByAdmin: caller.isAdmin ? 1 : 0 }));
    });
  }

  update(id: number, dto: SaveDraftDto, caller: Caller, precondition?: Precondition): Promise<DraftDto> {
    return this.withLocked(id, caller, precondition, async (draft) => {
      const fields = merged(draft.fields, dto);
      if (JSON.stringify(fields) === JSON.stringify(draft.fields)) return toDraftDto(draft);
      // The time always increases, so that editing and then undoing the edit cannot bring an old ETag back.
      const updatedAt = new Date(Math.max(Date.now(), Date.parse(draft.updatedAt) + 1)).toISOString();
      return toDraftDto(await this.drafts.save({ ...draft, fields, updatedAt }));
    });
  }

  async remove(id: number, caller: Caller, precondition?: Precondition): Promise<void> {
    await this.withLocked(id, caller, precondition, () => this.drafts.delete(id));
  }

  /** Publishes the draft as a POST by its author would. A draft with `repeat` becomes a series. */
  publish(id: number, caller: Caller, precondition?: Precondition): Promise<EventDto | SeriesDto> {
    return this.withLocked(id, caller, precondition, async (draft, tx) => {
      const author = await this.authorOf(tx, draft, caller);
      assertMayCreate(author);
      await this.drafts.delete(id);
      const { signup, ...fields } = draft.fields;
      if (fields.repeat) {
        const series = await this.series.create(await this.pipe.toDto(CreateSeriesDto, fields), author);
        if (signup) await this.signups.saveForSeries(series.id, signup, author);
        return series;
      }
      const event = await this.events.create(await this.pipe.toDto(CreateEventDto, fields), author);
      if (signup) await this.signups.save(event.id, signup, author);
      return event;
    });
  }

  @OnErase()
  protected async erase(authorId: number): Promise<void> {
    await this.drafts.delete({ authorId });
  }

  @OnExport('drafts')
  protected async export(authorId: number): Promise<DraftDto[]> {
    return (await this.drafts.find({ where: { authorId }, order: { id: 'ASC' } })).map(toDraftDto);
  }

  private withLocked<Result>(
    id: number,
    caller: Caller,
    precondition: Precondition | undefined,
    work: (draft: Draft, tx: EntityManager) => Promise<Result>,
  ): Promise<Result> {
    return this.drafts.manager.transaction(async (tx) => {
      const draft = visibleTo(
        caller,
        id,
        await tx.findOne(Draft, { where: { id }, lock: rowLock(tx, 'pessimistic_write') }),
      );
      if (precondition && !precondition(etagOfJson(toDraftDto(draft)))) throw staleEtagOf('draft');
      return work(draft, tx);
    });
  }

  private async authorOf(tx: EntityManager, { authorId, isByAdmin }: Draft, caller: Caller): Promise<Caller> {
    if (authorId === caller.person?.id) return caller;
    const person = authorId === null ? undefined : await tx.findOneByOrFail(Person, { id: authorId });
    const author = { person, ...this.callers.rightsOf({ isAdmin: isByAdmin === 1 }, person) };
    if (!author.mayCreate)
      throw new ForbiddenException("the draft's author may not create events; trust them first");
    return author;
  }
}

/** Someone else's draft gets the same 404 as a missing one, so that nobody learns that it exists. */
function visibleTo({ isAdmin, person }: Caller, id: number, draft: Draft | null): Draft {
  if (draft && (isAdmin || draft.authorId === person?.id)) return draft;
  throw new NotFoundException(`no draft has id ${id}`);
}

/** Applies the sent fields to the stored ones, and drops the fields that end up with no value. */
function merged(stored: SaveDraftDto, sent: SaveDraftDto): SaveDraftDto {
  const entries = DRAFT_FIELDS.map(
    (field) => [field, (sent[field] === undefined ? stored : sent)[field] ?? null] as const,
  );
  return Object.fromEntries(entries.filter(([, value]) => value !== null));
}
