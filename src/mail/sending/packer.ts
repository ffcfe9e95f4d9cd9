import { Injectable } from '@nestjs/common';
import { PeopleService } from '../../auth/people.service';
import type { Person } from '../../auth/person.entity';
import { DIGEST, FloodControl, type Inbox } from '../limits/flood-control';
import { SentMails } from '../limits/sent-mails';
import { Outbox } from './outbox';
import { categoryOf, isNotice, type NoticeRow, type OutgoingMail } from './outgoing-mail.entity';

const OPEN_BATCH_PAUSE_MS = 1000;

/** The rows of the outbox that go out as one mail. */
export interface Parcel {
  person: Person;
  /** Oldest first. Only notices share a mail. */
  rows: OutgoingMail[];
  /** Older notices that the server has refused. They are out of date once this mail is accepted. */
  overtaken: NoticeRow[];
}

/** Decides what to send to a person when one of their rows is due. It keeps their mail in order, and within their limits. */
@Injectable()
export class Packer {
  constructor(
    private readonly outbox: Outbox,
    private readonly sent: SentMails,
    private readonly flood: FloodControl,
    private readonly people: PeopleService,
  ) {}

  /** Returns nothing if the row has been postponed, merged or erased. */
  async pack(
    due: OutgoingMail,
    isOpen: (row: OutgoingMail) => Promise<boolean>,
  ): Promise<Parcel | undefined> {
    const person = await this.people.findById(due.personId);
    const waiting = await this.outbox.waitingFor(due.personId);
    if (!person || !waiting.some(({ id }) => id === due.id)) return undefined;

    // If an older mail must go first, it is sent now in place of the due mail. Otherwise an older mail of a low
    // priority would block urgent mail.
    let mail = due;
    for (let older; (older = predecessorOf(mail, waiting)); mail = older) {
      const isReady = older.dueAt <= Date.now() || wasRefusedBefore(older, mail);
      if (isReady && !(await isOpen(older))) continue;
      await this.outbox.postpone([due], Math.max(older.dueAt, Date.now() + OPEN_BATCH_PAUSE_MS));
      return undefined;
    }

    const inbox = { waiting, received: await this.sent.receivedBy(person) };
    if (!(await this.flood.admits(mail, inbox))) return undefined;
    if (!isNotice(mail)) return { person, rows: [mail], overtaken: [] };
    const rows = this.withSiblings(mail, inbox);
    const overtaken = waiting
      .filter(isNotice)
      .filter(
        (old) => old.refusedAt !== null && !rows.includes(old) && rows.some((row) => isOlderNotice(old, row)),
      );
    return { person, rows, overtaken };
  }

  /**
   * A batch must stay one mail. So older notices about the batch's other events are included in that mail, and are not
   * sent first.
   */
  private withSiblings(mail: OutgoingMail, inbox: Inbox): OutgoingMail[] {
    const siblings = inbox.waiting.filter(
      (row) => row.id === mail.id || (areSiblings(mail, row) && this.flood.hasRoomFor(row, inbox)),
    );
    const newestByEvent = new Map(siblings.map((row) => [row.eventId, row]));
    return inbox.waiting.filter((row) => {
      const newest = newestByEvent.get(row.eventId);
      return siblings.includes(row) || (newest && row.refusedAt === null && isOlderNotice(row, newest));
    });
  }
}

function areSiblings(mail: OutgoingMail, other: OutgoingMail): boolean {
  if (mail.batch === null || !isNotice(mail) || !isNotice(other)) return false;
  return mail.batch === other.batch || mail.batch === DIGEST;
}

function predecessorOf(mail: OutgoingMail, waiting: OutgoingMail[]): OutgoingMail | undefined {
  return waiting.find((other) => !areSiblings(mail, other) && mustPrecede(other, mail));
}

function isOlderNotice(other: OutgoingMail, mail: OutgoingMail): boolean {
  return other.id < mail.id && other.eventId === mail.eventId && isNotice(other) && isNotice(mail);
}

function wasRefusedBefore({ refusedAt }: OutgoingMail, { queuedAt }: OutgoingMail): boolean {
  return refusedAt !== null && refusedAt < Math.min(queuedAt, Date.now());
}

/**
 * Notices about one event keep their order. After a temporary failure, all of a person's mail keeps its order. A
 * refused mail blocks no other mail, except that a refused notice gets one more try before a newer notice overtakes it.
 */
function mustPrecede(other: OutgoingMail, mail: OutgoingMail): boolean {
  if (isOlderNotice(other, mail))
    return other.refusedAt === null || mail.failures > 0 || wasRefusedBefore(other, mail);
  return other.id < mail.id && other.failures > 0 && other.refusedAt === null && categoryOf(other) !== 'bulk';
}
