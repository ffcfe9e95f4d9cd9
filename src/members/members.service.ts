import { ConflictException, ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { mayManage, type SignedInCaller } from '../auth/caller';
import { PeopleService } from '../auth/people.service';
import { OnWithdraw, type PersonHookContext } from '../auth/person-hooks';
import { present } from '../common/collections';
import { type Listing, toPage } from '../common/listing';
import { EventEditor, eventNotFound } from '../events/editing/event-editor';
import { EventRights } from '../events/editing/event-rights';
import type { StoredEvent } from '../events/event.entity';
import { EventsRepository } from '../events/events.repository';
import { joinWindowOf } from '../events/time/event-times';
import { type MemberDto, toMemberDto } from './dto/member.dto';
import type { Member, Role } from './member';
import { Membership } from './membership.entity';
import { MembershipsRepository } from './memberships.repository';
import { Seating } from './seating';

@Injectable()
export class MembersService {
  constructor(
    private readonly memberships: MembershipsRepository,
    private readonly seating: Seating,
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
    const member = (await this.findMember(event, memberId)) ?? memberNotFound(eventId, memberId);
    return toMemberDto(member, memberId === caller.person.id || (await this.assertMaySee(event, caller)));
  }

  join(eventId: number, { person, isAdmin }: SignedInCaller): Promise<{ member: MemberDto; isNew: boolean }> {
    return this.dataSource.transaction(async (tx) => {
      if ((await this.isSuspended(tx, person.id)) && !isAdmin)
        throw new ForbiddenException('you are suspended; ask an admin to lift that');
      const event = await this.editor.lock(tx, eventId);
      const existing = await this.findMember(event, person.id);
      if (existing) return { member: toMemberDto(existing, true), isNew: false };
      assertOpen(event);
      const { place } = await this.seating.move(tx, event, {
        personId: person.id,
        to: 'member',
        actorId: person.id,
      });
      return { member: toMemberDto({ ...person, ...present(place) }, true), isNew: true };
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
      const member = (await this.findMember(event, memberId)) ?? memberNotFound(eventId, memberId);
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
      const member = (await this.findMember(event, memberId)) ?? memberNotFound(eventId, memberId);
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
    // A series changes only what its owner has.
    const handed = await this.editor.apply(tx, event, { ownerId, seriesId: null }, { actorId });
    if (former === null) return;
    const to = (await this.isSuspended(tx, former)) ? undefined : 'organiser';
    await this.seating.move(tx, handed, {
      personId: former,
      from: { role: 'owner', position: null },
      to,
      actorId,
    });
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

  /** The answer holds until the transaction ends. */
  private async isSuspended(tx: EntityManager, personId: number): Promise<boolean> {
    return (await this.people.hold(tx, [personId]))[0]?.standing === 'suspended';
  }

  private async findEvent(id: number): Promise<StoredEvent> {
    return (await this.events.findByIds([id]))[0] ?? eventNotFound(id);
  }

  private findMember(event: StoredEvent, personId: number): Promise<Member | undefined> {
    return personId === event.ownerId ? this.findOwner(event) : this.memberships.find(event.id, personId);
  }

  private async findOwner({ ownerId }: StoredEvent): Promise<Member | undefined> {
    const owner = ownerId === null ? null : await this.people.findById(ownerId);
    return owner ? { ...owner, order: 0, role: 'owner', position: null } : undefined;
  }

  /** Returns whether the caller manages the event, and so sees addresses. */
  private async assertMaySee(event: StoredEvent, caller: SignedInCaller): Promise<boolean> {
    if (mayManage(caller, event)) return true;
    const own = await this.memberships.find(event.id, caller.person.id);
    if (!own) throw new ForbiddenException('only members may see the members; join the event first');
    return own.role === 'organiser';
  }
}

function assertOpen(event: StoredEvent): void {
  const [opensAt, closesAt] = joinWindowOf(event);
  if (event.status === 'cancelled') throw new ConflictException('the event is cancelled');
  if (Date.now() < opensAt) throw new ConflictException(`joining opens at ${event.joinFrom}; come back then`);
  if (Date.now() > closesAt) throw new ConflictException('joining has closed; ask those who run the event');
}

function memberNotFound(eventId: number, memberId: number): never {
  throw new NotFoundException(`no member of event ${eventId} has id ${memberId}`);
}
