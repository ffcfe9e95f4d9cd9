import { ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import DataLoader from 'dataloader';
import { DataSource, type EntityManager, type FindOneOptions } from 'typeorm';
import { type Caller, mayManage } from '../../auth/caller';
import { OnExport } from '../../auth/person-hooks';
import { Hooks } from '../../common/hooks';
import { rowLock } from '../../database/dialect';
import { isInTransaction } from '../../database/transactions/app-data-source';
import { EventEditor, eventNotFound } from '../../events/editing/event-editor';
import { EventRights } from '../../events/editing/event-rights';
import type { StoredEvent } from '../../events/event.entity';
import { EventsRepository } from '../../events/events.repository';
import { isOver } from '../../events/time/event-times';
import { type QuestionDto, type SaveSignupDto, type SignupDto, toSignupDto } from '../dto/signup.dto';
import { placeOf } from '../member';
import { MembershipsRepository } from '../memberships.repository';
import { DURING_NOTE_CHANGE } from './note-change.decorator';
import { SeriesOwner } from './series-owner.entity';
import { Signup } from './signup.entity';
import { type EventKey, SignupsRepository } from './signups.repository';

/** The questions and the note of events and series. A change to them is private, so the log does not record it. */
@Injectable()
export class SignupsService {
  /** One query serves all the requests that arrive in a turn of the event loop. */
  private readonly loader = new DataLoader<EventKey, SignupDto>(
    async (events) => events.map(await this.signups.load(events)),
    { cache: false, maxBatchSize: 500, batchScheduleFn: (dispatch) => setImmediate(dispatch) },
  );

  constructor(
    private readonly dataSource: DataSource,
    private readonly signups: SignupsRepository,
    private readonly memberships: MembershipsRepository,
    private readonly events: EventsRepository,
    private readonly editor: EventEditor,
    private readonly rights: EventRights,
    private readonly hooks: Hooks,
  ) {}

  async findOne(eventId: number, caller: Caller): Promise<SignupDto> {
    const [event = eventNotFound(eventId)] = await this.events.findByIds([eventId]);
    const { note, questions } = await this.signups.findFor(event);
    const mayReadNote =
      note !== null &&
      ((await this.rights.manages(caller, event)) || (await this.isComing(event, caller.person?.id)));
    return { note: mayReadNote ? note : null, questions };
  }

  async questionsOf(event: EventKey): Promise<QuestionDto[]> {
    const signup = isInTransaction(this.dataSource) ? this.signups.findFor(event) : this.loader.load(event);
    return (await signup).questions;
  }

  /** The note, if the person has a seat and the event is neither over nor cancelled. */
  async noteFor(eventId: number, personId: number): Promise<string | null> {
    const [event] = await this.events.findByIds([eventId]);
    const note = event && (await this.signups.findFor(event)).note;
    return note && (await this.isComing(event, personId)) ? note : null;
  }

  async save(eventId: number, dto: SaveSignupDto, caller: Caller): Promise<SignupDto> {
    const signup = toSignupDto(dto);
    await this.replace(eventId, signup, caller);
    return signup;
  }

  remove(eventId: number, caller: Caller): Promise<void> {
    return this.replace(eventId, undefined, caller);
  }

  async findForSeries(seriesId: number, caller: Caller): Promise<SignupDto> {
    const { manager } = this.dataSource;
    const series = await findSeries(manager, seriesId);
    const { note, questions } = toSignupDto((await manager.findOneBy(Signup, { seriesId })) ?? {});
    return { note: mayManage(caller, series) ? note : null, questions };
  }

  async saveForSeries(seriesId: number, dto: SaveSignupDto, caller: Caller): Promise<SignupDto> {
    const signup = toSignupDto(dto);
    await this.replaceForSeries(seriesId, signup, caller);
    return signup;
  }

  removeForSeries(seriesId: number, caller: Caller): Promise<void> {
    return this.replaceForSeries(seriesId, undefined, caller);
  }

  @OnExport('signups')
  protected async exportOwned(personId: number): Promise<object[]> {
    const signups = await this.signups.ownedBy(personId);
    return signups.map(({ eventId, seriesId, note, questions }) => ({ eventId, seriesId, note, questions }));
  }

  private replace(eventId: number, signup: SignupDto | undefined, caller: Caller): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, eventId);
      await this.rights.assertMayChange(caller, event);
      const before = await this.signups.findFor(event);
      await this.signups.replace({ eventId }, signup);
      const { note } = await this.signups.findFor(event);
      if (note !== null && note !== before.note) await this.reportNewNote([event], caller);
    });
  }

  private replaceForSeries(seriesId: number, signup: SignupDto | undefined, caller: Caller): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      if (!mayManage(caller, await findSeries(tx, seriesId, rowLock(tx, 'pessimistic_write'))))
        throw new ForbiddenException("only the series' owner or an admin may change it");
      const before = await tx.findOneBy(Signup, { seriesId });
      await this.signups.replace({ seriesId }, signup);
      if (signup?.note && signup.note !== before?.note)
        await this.reportNewNote(
          await this.events.findByIds(await this.signups.datesFollowing(seriesId)),
          caller,
        );
    });
  }

  private async reportNewNote(events: StoredEvent[], { person }: Caller): Promise<void> {
    const eventIds = events.filter((event) => event.going > 0 && isAhead(event)).map(({ id }) => id);
    if (eventIds.length > 0) await this.hooks.run(DURING_NOTE_CHANGE, eventIds, person?.id);
  }

  private async isComing(event: StoredEvent, personId?: number): Promise<boolean> {
    if (personId === undefined || !isAhead(event)) return false;
    const member = await this.memberships.find(event.id, personId);
    return member !== undefined && placeOf(member) === 'seat';
  }
}

function isAhead(event: StoredEvent): boolean {
  return event.status !== 'cancelled' && !isOver(event);
}

async function findSeries(
  db: EntityManager,
  id: number,
  lock?: FindOneOptions['lock'],
): Promise<SeriesOwner> {
  const series = await db.findOne(SeriesOwner, { where: { id }, lock });
  if (!series) throw new NotFoundException(`no series has id ${id}`);
  return series;
}
