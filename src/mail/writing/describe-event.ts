import type { EventFacts } from '../../events/editing/change-details';
import { describeTime } from '../../events/formats/describe-time';
import type { Wording } from '../../wording/wording';
import { MAIL_WORDING } from '../mail.wording';

export const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');

export function timeAndPlace(event: EventFacts, wording: Wording): string[] {
  const words = wording.of(MAIL_WORDING);
  const when = words.when({ time: describeTime(event, wording) });
  return event.location ? [when, words.where({ place: oneLine(event.location) })] : [when];
}

/** The lines that every mail has about an event. */
export function describeEvent(event: EventFacts, pageUrl: string | undefined, wording: Wording): string[] {
  const links = new Set([event.url, pageUrl].flatMap((link) => link || []));
  return [...timeAndPlace(event, wording), ...links];
}

/** One paragraph for each thing that differs, with its old and its new value. */
export function describeChanges(before: EventFacts, after: EventFacts, wording: Wording): string[] {
  const words = wording.of(MAIL_WORDING);
  const changes = [
    [words.titleChanged, before.title, after.title],
    [words.timeChanged, describeTime(before, wording), describeTime(after, wording)],
    [words.placeChanged, before.location, after.location],
    [words.linkChanged, before.url, after.url],
  ] as const;
  const show = (value: string | null): string => (value ? oneLine(value) : words.none());
  return changes
    .filter(([, from, to]) => (from || null) !== (to || null))
    .map(([say, from, to]) => say({ from: show(from), to: show(to) }));
}
