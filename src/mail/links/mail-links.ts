import { createHmac, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { present } from '../../common/collections';
import { Settings } from '../../config/settings';
import { MAX_ID } from '../../database/dialect';
import { MembersService } from '../../members/members.service';
import type { Membership } from '../../members/membership.entity';
import { MailingLists, type Subscribers } from '../bulk/mailing-list';
import type { MailPreference } from '../preferences/mail-preference.entity';
import { PreferencesService } from '../preferences/preferences.service';

const SIGNATURE_LENGTH = 48;
const STOP_KEY = /^[\da-f]{48}$/i;
/** The id of a membership or of a person, and a signature. */
const SIGNED_KEY = /^([1-9]\d{0,9})-([\da-f]{48})$/;

type Seat = Pick<Membership, 'id' | 'eventId'>;

/**
 * Makes and checks the links in mails, which work without a token. Each link does one thing, and no link can be derived
 * from another. The links are signed with the person's own secret, so sending a mail stores no key.
 */
@Injectable()
export class MailLinks {
  constructor(
    private readonly preferences: PreferencesService,
    private readonly members: MembersService,
    private readonly lists: MailingLists,
    private readonly settings: Settings,
  ) {}

  toStopAll({ unsubscribeKey }: MailPreference): string {
    return `${this.settings.PUBLIC_URL}/api/unsubscribe/${unsubscribeKey}`;
  }

  toLeaveList(owner: MailPreference, list: string): string {
    return `${this.settings.PUBLIC_URL}/api/unsubscribe/${owner.personId}-${sign(owner, `list ${list}`)}`;
  }

  toGiveUp(owner: MailPreference, seat: Seat): string {
    return `${this.settings.PUBLIC_URL}/api/leave/${seat.id}-${sign(owner, purposeOf(seat))}`;
  }

  /** Without `subscribers`, the key stops all of the person's mail. */
  async findSubscription(key: string): Promise<{ personId: number; subscribers?: Subscribers } | undefined> {
    if (STOP_KEY.test(key)) {
      const owner = await this.preferences.find({ unsubscribeKey: key.toLowerCase() });
      return owner ? { personId: owner.personId } : undefined;
    }
    const signed = parse(key);
    if (!signed) return undefined;
    const owner = await this.preferences.find({ personId: signed.id });
    const list = [...this.lists.all()].find(([name]) => isSigned(owner, `list ${name}`, signed.signature));
    return list && { personId: signed.id, subscribers: list[1] };
  }

  /** A change of role makes a new membership, so it invalidates the link, just as leaving does. */
  async findMembership(key: string): Promise<Membership | undefined> {
    const signed = parse(key);
    const membership = signed && (await this.members.findMembership(signed.id));
    if (!membership) return undefined;
    const owner = await this.preferences.find({ personId: membership.personId });
    return isSigned(owner, purposeOf(membership), signed.signature) ? membership : undefined;
  }
}

/** The event's id is signed too, because a restored database can reuse a membership's id. */
const purposeOf = ({ id, eventId }: Seat): string => `membership ${id} of event ${eventId}`;

function parse(key: string): { id: number; signature: string } | undefined {
  const [, id, signature] = SIGNED_KEY.exec(key.toLowerCase()) ?? [];
  return signature && Number(id) <= MAX_ID ? { id: Number(id), signature } : undefined;
}

function sign({ linkSecret }: MailPreference, purpose: string): string {
  return createHmac('sha256', present(linkSecret)).update(purpose).digest('hex').slice(0, SIGNATURE_LENGTH);
}

function isSigned(owner: MailPreference | null, purpose: string, signature: string): boolean {
  return !!owner?.linkSecret && timingSafeEqual(Buffer.from(sign(owner, purpose)), Buffer.from(signature));
}
