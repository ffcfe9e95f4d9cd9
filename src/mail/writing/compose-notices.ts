import { present } from '../../common/collections';
import type { Wording, Words } from '../../wording/wording';
import { MAIL_WORDING } from '../mail.wording';
import { type Notice, takesPlace } from '../notices/notice';
import { describeChanges, describeEvent, oneLine } from './describe-event';

type MailWords = Words<typeof MAIL_WORDING>;

/** A notice, with the data that is looked up only when its mail goes out. */
export interface FullNotice extends Notice {
  pageUrl?: string;
  /** Only for someone who has a seat at that moment. */
  note?: string | null;
  giveUpUrl?: string;
}

/** Takes one notice for each event. */
export function subjectOf(notices: Notice[], wording: Wording): string {
  const words = wording.of(MAIL_WORDING);
  const first = present(notices[0]);
  const { title } = first.event;
  if (notices.length === 1) return headlineOf(first, words);
  if (notices.every(({ event }) => event.title === title)) return words.severalDates({ title });
  return (notices.some(takesPlace) ? words.severalEvents : words.severalCancelled)({ count: notices.length });
}

export function paragraphsOf(notice: FullNotice, wording: Wording): string[] {
  const { event, before, place, note, giveUpUrl } = notice;
  const words = wording.of(MAIL_WORDING);
  const standings = { seat: words.hasSeat, line: words.isInLine, team: words.isInTeam };
  const isOn = takesPlace(notice);
  const summary = [
    headlineOf(notice, words),
    ...describeEvent(event, notice.pageUrl, wording),
    isOn ? place && standings[place]() : words.isOff(),
  ];
  return [
    summary.filter(Boolean).join('\n'),
    event.status === 'cancelled' && event.statusNote && words.statusNote({ note: event.statusNote }),
    ...(before ? describeChanges(before, event, wording) : []),
    note && `${words.noteIntroduction()}\n${note}`,
    giveUpUrl && `${place === 'seat' ? words.giveUpSeatLink() : words.giveUpPlaceLink()} ${giveUpUrl}`,
  ].flatMap((paragraph) => paragraph || []);
}

function headlineOf({ kind, place, event }: Notice, words: MailWords): string {
  const joined = place === 'seat' ? words.seat : words.line;
  return (kind === 'joined' ? joined : words[kind])({ title: oneLine(event.title) });
}
