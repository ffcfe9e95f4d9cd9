import type { ChangeType } from '../../changes/change';
import type { EventSummary } from '../../events/editing/change-details';
import { describeTime } from '../../events/formats/describe-time';

export type Chat = 'slack' | 'discord';

const HEADLINES: Record<ChangeType, string> = {
  'event.created': 'New event',
  'event.updated': 'Changed',
  'event.cancelled': 'Cancelled',
  'event.deleted': 'Deleted',
  'member.joined': 'Someone joined',
  'member.left': 'Someone left',
  'member.promoted': 'Someone got a seat at',
  'member.updated': 'A role changed at',
};
const DISCORD_MAX_LENGTH = 2000;
const ZERO_WIDTH_SPACE = '\u200B';

export function chatLine(
  chat: Chat,
  type: ChangeType,
  eventId: number,
  event?: Omit<EventSummary, 'edits'>,
): string {
  if (!event) return `${HEADLINES[type]}: event ${eventId}, which is gone`;
  const place = event.location ? `, ${inert(chat, event.location)}` : '';
  return `${HEADLINES[type]}: ${inert(chat, event.title)}, ${describeTime(event)}${place}`;
}

export function chatBody(chat: Chat, line: string): object {
  return chat === 'slack'
    ? { text: line, mrkdwn: false, parse: 'none', unfurl_links: false, unfurl_media: false }
    : { content: line.slice(0, DISCORD_MAX_LENGTH).toWellFormed(), allowed_mentions: { parse: [] } };
}

/** Both chats make links of bare addresses and domains, so those are broken by a space that has no width. */
function inert(chat: Chat, text: string): string {
  const plain = text
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .replace(/@|:(?=\/)|\.(?=\p{L})/gu, `$&${ZERO_WIDTH_SPACE}`);
  if (chat === 'discord') return plain.replace(/[\\*_~`|<>[\]()#]/g, '\\$&');
  return plain.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
