import { ConflictException, ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { mayManage, type SignedInCaller } from '../auth/caller';
import { PeopleService } from '../auth/people.service';
import { present } from '../common/collections';
import { type Listing, toPage } from '../common/listing';
import type { EventDto } from '../events/dto/event.dto';
import type { EventsQueryDto } from '../events/dto/events-query.dto';
import { EventEditor, eventNotFound } from '../events/editing/event-editor';
import type { StoredEvent } from '../events/event.entity';
import { EventsRepository } from '../events/events.repository';
import { EventListsService } from '../events/finding/event-lists.service';
import { type Member, type MemberDto, OWNER_POSITION, toMemberDto } from './dto/member.dto';
import { Membership } from './membership.entity';
import { MembershipsRepository } from './memberships.repository';

@Injectable()
export class MembersService {
  constructor(
    private readonly memberships: MembershipsRepository,
    private readonly events: EventsRepository,
    private readonly editor: EventEditor,
    private readonly lists: EventListsService,
    private readonly people: PeopleService,
    private readonly dataSource: DataSource,
  ) {}

  async list(eventId: number, caller: SignedInCaller): Promise<Listing<MemberDto>> {
    const event = await this.findEvent(eventId);
    await this.assertMaySee(event, caller);
    return {
      count: () => Promise.resolve(event.going + event.waitlisted + (event.ownerId === null ? 0 : 1)),
      page: async (after, limit) => {
        const owner = after ? undefined : await this.findOwner(event);
        const members = await this.memberships.page(eventId, after?.[0] ?? OWNER_POSITION, limit + 1);
        const { items, next } = toPage(owner ? [owner, ...members] : members, limit, ({ position }) => [
          position,
        ]);
        return { items: items.map((member) => viewOf(member, event, caller)), next };
      },
    };
  }

  async findOne(eventId: number, memberId: number, caller: SignedInCaller): Promise<MemberDto> {
    const event = await this.findEvent(eventId);
    const member = (await this.findMember(event, memberId)) ?? memberNotFound(eventId, memberId);
    await this.assertMaySee(event, caller);
    return viewOf(member, event, caller);
  }

  join(eventId: number, caller: SignedInCaller): Promise<{ member: MemberDto; isNew: boolean }> {
    const personId = caller.person.id;
    return this.dataSource.transaction(async (tx) => {
      await this.people.hold(tx, [personId]);
      const event = await this.editor.lock(tx, eventId);
      const existing = await this.findMember(event, personId);
      if (!existing) {
        await tx.insert(Membership, { eventId, personId });
        await this.editor.setSeats(tx, event, { going: event.going, waitlisted: event.waitlisted + 1 });
      }
      const member = existing ?? present(await this.findMember(event, personId));
      return { member: viewOf(member, event, caller), isNew: !existing };
    });
  }

  leave(eventId: number, caller: SignedInCaller): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, eventId);
      const member = await this.findMember(event, caller.person.id);
      if (!member) throw new ForbiddenException('you are not a member of this event');
      await this.release(tx, event, member);
    });
  }

  remove(eventId: number, memberId: number, caller: SignedInCaller): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, eventId);
      const member = (await this.findMember(event, memberId)) ?? memberNotFound(eventId, memberId);
      if (!mayManage(caller, event) && memberId !== caller.person.id) {
        throw new ForbiddenException("only the event's owner or an admin may remove another member");
      }
      await this.release(tx, event, member);
    });
  }

  eventsOf(personId: number, query: EventsQueryDto): Promise<Listing<EventDto>> {
    return this.lists.list(query, this.memberships.ownedOrJoinedBy(personId));
  }

  /** Gives up the person's seats and places in line. The foreign key leaves their events without an owner. */
  erase(personId: number): Promise<void> {
    return this.people.erase(personId, async (tx) => {
      const joined = await tx.findBy(Membership, { personId });
      for (const event of await this.events.lock(
        tx,
        joined.map(({ eventId }) => eventId),
      )) {
        const member = await this.memberships.find(event.id, personId);
        if (member) await this.release(tx, event, member);
      }
    });
  }

  private async release(
    tx: EntityManager,
    event: StoredEvent,
    { id, position, hasSeat }: Member,
  ): Promise<void> {
    if (position === OWNER_POSITION)
      throw new ConflictException('the owner cannot leave; delete the event instead');
    await tx.delete(Membership, { eventId: event.id, personId: id });
    await this.editor.setSeats(tx, event, {
      going: event.going - Number(hasSeat),
      waitlisted: event.waitlisted - Number(!hasSeat),
    });
  }

  private async findEvent(id: number): Promise<StoredEvent> {
    return (await this.events.findByIds([id]))[0] ?? eventNotFound(id);
  }

  private findMember(event: StoredEvent, personId: number): Promise<Member | undefined> {
    return personId === event.ownerId ? this.findOwner(event) : this.memberships.find(event.id, personId);
  }

  private async findOwner({ ownerId }: StoredEvent): Promise<Member | undefined> {
    const owner = ownerId === null ? null : await this.people.findById(ownerId);
    return owner ? { ...owner, position: OWNER_POSITION, hasSeat: true } : undefined;
  }

  private async assertMaySee(event: StoredEvent, caller: SignedInCaller): Promise<void> {
    if (mayManage(caller, event) || (await this.memberships.find(event.id, caller.person.id))) return;
    throw new ForbiddenException('only members may see the members; join the event first');
  }
}

function viewOf(member: Member, event: StoredEvent, caller: SignedInCaller): MemberDto {
  return toMemberDto(member, mayManage(caller, event) || member.id === caller.person.id);
}

function memberNotFound(eventId: number, memberId: number): never {
  throw new NotFoundException(`no member of event ${eventId} has id ${memberId}`);
}
