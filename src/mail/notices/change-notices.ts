import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Change } from '../../changes/change';
import { FollowersService } from '../../changes/following/followers.service';
import { present } from '../../common/collections';
import { giveWay } from '../../common/give-way';
import type { Attendee } from '../../events/editing/attendance';
import { type ChangeDetails, type EventSummary, summaryOf } from '../../events/editing/change-details';
import type { StoredEvent } from '../../events/event.entity';
import { EventsRepository } from '../../events/events.repository';
import { isOver } from '../../events/time/event-times';
import { Mailer } from '../sending/mailer';
import { Outbox } from '../sending/outbox';
import { Audience, byPlace } from './audience';
import { type Notice, type NoticeKind, takesPlace } from './notice';

export const MAIL_FOLLOWER = 'mail';

/** Follows the log, and queues a notice for each person whom a change concerns. */
@Injectable()
export class ChangeNotices implements OnApplicationBootstrap {
  constructor(
    private readonly followers: FollowersService,
    private readonly events: EventsRepository,
    private readonly audience: Audience,
    private readonly outbox: Outbox,
    private readonly mailer: Mailer,
    private readonly host: HttpAdapterHost,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    // A command may run without the service's mail settings, so a command must not change the stored position in the
    // log.
    if (!this.host.httpAdapter) return;
    // The position is forgotten, so that turning mail on again sends nothing about the time in between.
    if (!this.mailer.isOn) return this.followers.unregister(MAIL_FOLLOWER);
    await this.followers.follow(MAIL_FOLLOWER, (change) => this.queue(change as Change<ChangeDetails>));
  }

  private async queue(change: Change<ChangeDetails>): Promise<void> {
    const { number, at, details = {} } = change;
    const isAboutMember = change.type.startsWith('member.');
    const kind = isAboutMember ? kindOfMove(change) : kindOfEdit(change);
    if (!kind) return;
    // Requests go first, because mail can wait and people who are joining cannot.
    await giveWay();
    const [stored] = kind === 'deleted' ? [] : await this.events.findByIds([change.eventId]);
    // If the event has been deleted meanwhile, most of its changes are skipped. Its members get the deletion notice.
    const event = stored ? { ...summaryOf(stored), ...details.after } : details.event;
    if (!event || isOver(event)) return;
    if (isAboutMember && isAboutVoidSeat(kind, event, details)) return;
    const people = isAboutMember
      ? [{ personIds: [present(change.personId)], place: details.is }]
      : byPlace(await this.membersToTell(change, stored));
    await this.outbox.add(
      `change ${number} ${at}`,
      people.map(({ personIds, place }) => ({
        personIds,
        content: withInvitation({ kind, event, place, before: details.before }, number),
      })),
      details.batch,
    );
  }

  private async membersToTell(
    { actorId, details: { ownerId, attendees = [], isClearOut } = {} }: Change<ChangeDetails>,
    stored?: StoredEvent,
  ): Promise<Attendee[]> {
    const owner: Attendee[] = ownerId && !isClearOut ? [{ personId: ownerId, place: 'team' }] : [];
    const members = stored ? await this.audience.of(stored) : [...owner, ...attendees];
    return members.filter(({ personId, place }) => place !== 'team' || personId !== actorId);
  }
}

function kindOfEdit({ type, details = {} }: Change<ChangeDetails>): NoticeKind | undefined {
  if (details.isCorrection) return undefined;
  if (type === 'event.deleted') return 'deleted';
  if (type === 'event.cancelled') return 'cancelled';
  if (details.isScheduledAgain) return 'rescheduled';
  if (details.isMoved) return 'moved';
  return details.before && 'renamed';
}

function kindOfMove({
  type,
  personId,
  actorId,
  details: { was, is, role } = {},
}: Change<ChangeDetails>): NoticeKind | undefined {
  if (!personId) return undefined;
  if (type === 'member.promoted') return 'seated';
  if (is === undefined) return was === 'seat' ? 'unseated' : undefined;
  if (is !== 'team') return 'joined';
  // An owner who hands the event over becomes an organiser, and knows that already.
  if (was === 'team' && personId === actorId) return undefined;
  return role === 'owner' ? 'owner' : 'organiser';
}

/**
 * Nobody is told of gaining or losing a seat in a cancelled event. Someone who left before the cancellation must still
 * be told that they lost their seat.
 */
function isAboutVoidSeat(kind: NoticeKind, now: EventSummary, { event: then }: ChangeDetails): boolean {
  if (kind === 'unseated') return then?.status === 'cancelled';
  return (kind === 'joined' || kind === 'seated') && now.status === 'cancelled';
}

function withInvitation(notice: Notice, changeNumber: number): Notice {
  if (notice.place !== 'seat' && notice.kind !== 'unseated') return notice;
  const method = notice.place === 'seat' && takesPlace(notice) ? 'REQUEST' : 'CANCEL';
  // The number of edits and the change's number only rise, and their sum is never below the feed's own SEQUENCE.
  return { ...notice, invitation: { method, sequence: notice.event.edits + changeNumber } };
}
