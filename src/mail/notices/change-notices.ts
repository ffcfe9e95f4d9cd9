import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Change } from '../../changes/change';
import { ChangeLog } from '../../changes/change-log';
import { FollowersService } from '../../changes/following/followers.service';
import { present } from '../../common/collections';
import type { Attendee } from '../../events/editing/attendance';
import { type ChangeDetails, type EventSummary, summaryOf } from '../../events/editing/change-details';
import { EventsRepository } from '../../events/events.repository';
import { isOver } from '../../events/time/event-times';
import { Mailer } from '../sending/mailer';
import { type Addressed, Outbox } from '../sending/outbox';
import { Audience } from './audience';
import { type NoticeKind, takesPlace } from './notice';

const MAIL_FOLLOWER = 'mail';

/** Follows the log, and queues what each change has to tell to whom. */
@Injectable()
export class ChangeNotices implements OnApplicationBootstrap {
  constructor(
    private readonly followers: FollowersService,
    private readonly log: ChangeLog,
    private readonly events: EventsRepository,
    private readonly audience: Audience,
    private readonly outbox: Outbox,
    private readonly mailer: Mailer,
    private readonly host: HttpAdapterHost,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    // A command may run without the service's settings.
    if (!this.host.httpAdapter) return;
    // So that turning mail on again sends nothing about the time between.
    if (!this.mailer.isOn) return this.followers.unregister(MAIL_FOLLOWER);
    await this.followers.follow(MAIL_FOLLOWER, (change) => this.queue(change as Change<ChangeDetails>));
  }

  /** Whether more notices of a change to a series may follow one. All of it was logged before that was queued. */
  async mayAddTo(batch: string, queuedAt: number): Promise<boolean> {
    const position = await this.followers.positionOf(MAIL_FOLLOWER);
    const [next] = (await this.log.from(position + 1, 1)) as Change<ChangeDetails>[];
    return next !== undefined && (next.at <= queuedAt || next.details?.batch === batch);
  }

  private async queue(change: Change<ChangeDetails>): Promise<void> {
    const { number, at, details = {} } = change;
    const kind = kindOf(change);
    if (!kind) return;
    const [stored] = kind === 'deleted' ? [] : await this.events.findByIds([change.eventId]);
    // Of one that has been deleted since, its members hear by that change.
    const event = stored ? summaryOf(stored) : details.event;
    if (!event || isOver(event)) return;
    const everyone = async (): Promise<Attendee[]> =>
      stored
        ? this.audience.of(stored)
        : [
            ...(details.ownerId ? [{ personId: details.ownerId, place: 'team' as const }] : []),
            ...(details.attendees ?? []),
          ];
    const people = change.type.startsWith('member.')
      ? [{ personId: present(change.personId), place: details.is }]
      : (await everyone()).filter(({ personId, place }) => place !== 'team' || personId !== change.actorId);
    await this.outbox.add(
      `change ${number} ${at}`,
      people.map((person) => noticeFor(person, kind, event, number)),
      details.batch,
    );
  }
}

function kindOf({
  type,
  personId,
  details: { was, is, isMoved, isScheduledAgain, isCorrection } = {},
}: Change<ChangeDetails>): NoticeKind | undefined {
  if (isCorrection) return undefined;
  if (type === 'event.deleted') return 'deleted';
  if (type === 'event.cancelled') return 'cancelled';
  if (type === 'event.updated') return isScheduledAgain ? 'rescheduled' : isMoved ? 'moved' : undefined;
  if (!personId) return undefined;
  if (type === 'member.promoted') return 'seated';
  if (is === 'seat' || is === 'line') return 'joined';
  return was === 'seat' ? 'unseated' : undefined;
}

function noticeFor(
  { personId, place }: Partial<Attendee> & { personId: number },
  kind: NoticeKind,
  event: EventSummary,
  number: number,
): Addressed {
  const method = place === 'seat' && takesPlace({ kind, event }) ? 'REQUEST' : 'CANCEL';
  // Both numbers only rise, and their sum is never below the feed's own SEQUENCE.
  const invitation =
    place === 'seat' || kind === 'unseated'
      ? ({ method, sequence: event.edits + number } as const)
      : undefined;
  return { personId, notice: { kind, event, place, invitation } };
}
