import { ConflictException, ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { type Caller, mayManage, type SignedInCaller } from '../auth/caller';
import { PeopleService } from '../auth/people.service';
import { OnExport, OnWithdraw, type PersonHookContext } from '../auth/person-hooks';
import { type Listing, toPage } from '../common/listing';
import { EventEditor, eventNotFound } from '../events/editing/event-editor';
import { EventRights } from '../events/editing/event-rights';
import type { StoredEvent } from '../events/event.entity';
import { EventsRepository } from '../events/events.repository';
import { type MemberDto, toMemberDto, toMembershipDto } from './dto/member.dto';
import type { ParticipationDto } from './dto/participation.dto';
import { joiningOf } from './joining/joining';
import { type Joined, Joins } from './joining/joins';
import { type Member, memberNotFound, OWNER, type Role } from './member';
import { Membership } from './membership.entity';
import { MembershipsRepository } from './memberships.repository';
import { Seating } from './seating';
import { SignupsRepository } from './signup/signups.repository';

@Injectable()
export class MembersService {
  constructor(
    private readonly memberships: MembershipsRepository,
    private readonly seating: Seating,
    private readonly joins: Joins,
    private readonly signups: SignupsRepository,
    private readonly events: EventsRepository,
    private readonly editor: EventEditor,
    private readonly rights: EventRights,
    private readonly people: PeopleService,
    private readonly dataSource: DataSource,
  ) {}

  async list(
    eventId: number,
    caller: SignedInCaller,
    { forManagers = false } = {},
  ): Promise<Listing<MemberDto>> {
    const event = await this.findEvent(eventId);
    const isManager = await this.assertMaySee(event, caller);
    if (forManagers && !isManager)
      throw new ForbiddenException('only those who manage the event may have this list');
    return {
      count: async () =>
        (await this.dataSource.manager.countBy(Membership, { eventId })) + Number(event.ownerId !== null),
      page: async (after, limit) => {
        const owner = after ? undefined : await this.findOwner(event);
        const members = await this.memberships.page(eventId, after?.[0] ?? 0, limit + 1);
        const { items, next } = toPage(owner ? [owner, ...members] : members, limit, ({ order }) => [order]);
        return {
          items: items.map((member) => toMemberDto(member, isManager || member.id === caller.person.id)),
          next,
        };
      },
    };
  }

  async findOne(eventId: number, memberId: number, caller: SignedInCaller): Promise<MemberDto> {
    const event = await this.findEvent(eventId);
    const showsPrivate = memberId === caller.person.id || (await this.assertMaySee(event, caller));
    return toMemberDto(
      (await this.findMember(event, memberId)) ?? memberNotFound(eventId, memberId),
      showsPrivate,
    );
  }

  /** What a page must know in order to show this caller the right button. */
  async participation(eventId: number, caller: Caller): Promise<ParticipationDto> {
    const event = await this.findEvent(eventId);
    const member = caller.person && (await this.findMember(event, caller.person.id));
    return {
      membership: member ? toMemberDto(member, true) : null,
      mayManage: mayManage(caller, event) || member?.role === 'organiser',
      ...joiningOf(event),
    };
  }

  /** For someone who is a member already, `answers` replace the stored ones and the place stays. */
  join(eventId: number, caller: SignedInCaller, answers?: unknown): Promise<Joined> {
    return this.joins.join({ eventId, caller, answers });
  }

  /**
   * A membership's id is never used again, and a change of role makes a new membership. The owner has no membership.
   */
  async membershipIdOf(eventId: number, personId: number): Promise<number | undefined> {
    return (await this.dataSource.manager.findOneBy(Membership, { eventId, personId }))?.id;
  }

  findMembership(id: number): Promise<Membership | null> {
    return this.dataSource.manager.findOneBy(Membership, { id });
  }

  /** Leaves on behalf of the member. The code that calls this must have checked that the member asked for it. */
  giveUp(membershipId: number): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const membership = await this.findMembership(membershipId);
      const event = membership && (await this.editor.lock(tx, membership.eventId));
      const member = event && (await this.memberships.find(event.id, membership.personId));
      if (!event || member?.order !== membershipId) throw new NotFoundException('this membership has ended');
      await this.release(tx, event, member, member.id);
    });
  }

  leave(eventId: number, { person }: SignedInCaller): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, eventId);
      const member = await this.findMember(event, person.id);
      if (!member) throw new ForbiddenException('you are not a member of this event');
      await this.release(tx, event, member, person.id);
    });
  }

  remove(eventId: number, memberId: number, caller: SignedInCaller): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, eventId);
      const member = await this.findVisibleMember(event, memberId, caller);
      if (memberId !== caller.person.id) {
        if (!(await this.rights.manages(caller, event)))
          throw new ForbiddenException(
            "only the event's owner, an organiser or an admin may remove another member",
          );
        if (member.role === 'organiser' && !mayManage(caller, event))
          throw new ForbiddenException("only the event's owner or an admin may remove an organiser");
      }
      await this.release(tx, event, member, caller.person.id);
    });
  }

  changeRole(eventId: number, memberId: number, role: Role, caller: SignedInCaller): Promise<MemberDto> {
    const actorId = caller.person.id;
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, eventId);
      const member = await this.findVisibleMember(event, memberId, caller);
      if (!mayManage(caller, event))
        throw new ForbiddenException("only the event's owner or an admin may change roles");
      if (member.role === 'owner')
        throw new ConflictException("the owner's role changes only when another member is made the owner");
      if (member.role === role) return toMemberDto(member, true);
      const moved = await this.seating.move(tx, event, {
        personId: memberId,
        from: member,
        to: role,
        actorId,
      });
      if (role === 'owner') await this.handOver(tx, moved.event, memberId, actorId);
      return toMemberDto({ ...member, ...moved.place }, true);
    });
  }

  private async handOver(
    tx: EntityManager,
    event: StoredEvent,
    ownerId: number,
    actorId: number,
  ): Promise<void> {
    const former = event.ownerId;
    // The date leaves its series, because a series changes only the dates that its own owner has.
    await this.signups.detachFromSeries(event);
    const handed = await this.editor.apply(tx, event, { ownerId, seriesId: null }, { actorId });
    if (former === null) return;
    const to = (await this.isSuspended(tx, former)) ? undefined : 'organiser';
    await this.seating.move(tx, handed, {
      personId: former,
      from: OWNER,
      to,
      actorId,
    });
  }

  @OnExport('memberships')
  protected async exportMemberships(personId: number): Promise<object[]> {
    return (await this.memberships.allOf(personId)).map((member) => ({
      eventId: member.eventId,
      ...toMembershipDto(member),
      answers: member.answers,
      arrivedAt: member.arrivedAt,
    }));
  }

  @OnWithdraw()
  protected async leaveAll(personId: number, { tx, actorId }: PersonHookContext): Promise<void> {
    const joined = await tx.findBy(Membership, { personId });
    for (const event of await this.events.lock(
      tx,
      joined.map(({ eventId }) => eventId),
    )) {
      const member = await this.memberships.find(event.id, personId);
      if (member) await this.release(tx, event, member, actorId);
    }
  }

  private async release(
    tx: EntityManager,
    event: StoredEvent,
    member: Member,
    actorId?: number,
  ): Promise<void> {
    if (member.role === 'owner')
      throw new ConflictException('the owner cannot leave; hand the event over, or delete it');
    await this.seating.move(tx, event, { personId: member.id, from: member, actorId });
  }

  /** Also keeps the person's standing from changing until the transaction ends. */
  private async isSuspended(tx: EntityManager, personId: number): Promise<boolean> {
    return (await this.people.hold(tx, [personId]))[0]?.standing === 'suspended';
  }

  private async findEvent(id: number): Promise<StoredEvent> {
    return (await this.events.findByIds([id]))[0] ?? eventNotFound(id);
  }

  /**
   * Checks the caller's right first. Otherwise an outsider could tell from a 404 or a 403 whether someone has joined.
   */
  private async findVisibleMember(
    event: StoredEvent,
    memberId: number,
    caller: SignedInCaller,
  ): Promise<Member> {
    if (memberId !== caller.person.id) await this.assertMaySee(event, caller);
    return (await this.findMember(event, memberId)) ?? memberNotFound(event.id, memberId);
  }

  private findMember(event: StoredEvent, personId: number): Promise<Member | undefined> {
    return personId === event.ownerId ? this.findOwner(event) : this.memberships.find(event.id, personId);
  }

  private async findOwner({ id: eventId, ownerId }: StoredEvent): Promise<Member | undefined> {
    const owner = ownerId === null ? null : await this.people.findById(ownerId);
    return owner ? { ...owner, ...OWNER, eventId, order: 0 } : undefined;
  }

  /** Returns whether the caller manages the event, and so sees addresses, answers and arrivals. */
  private async assertMaySee(event: StoredEvent, caller: SignedInCaller): Promise<boolean> {
    if (mayManage(caller, event)) return true;
    const own = await this.memberships.find(event.id, caller.person.id);
    if (!own) throw new ForbiddenException('only members may see the members; join the event first');
    return own.role === 'organiser';
  }
}
