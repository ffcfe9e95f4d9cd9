import { isComing } from './event-start';
import type { KnownEvent } from './known-event';
import type { RowIdentity } from './row-identity';
import * as traits from './traits';

const { OWN_UID, UID, OCCURRENCE, CALENDAR, HELD_CALENDAR, TITLE, START, PLACE_IF_POSSIBLE } = traits;

/** A row matches a stored event if the two have all the rule's traits in common. */
export interface IdentityRule {
  /** Rows and events are grouped by the first trait, so it should be the most selective one. */
  same: [traits.Trait, ...traits.Trait[]];
  /** Limits the rule to some rows. */
  forRows?(row: RowIdentity): boolean;
  /** Limits the rule to some events. */
  forEvents?(event: KnownEvent, call: traits.Circumstances): boolean;
  /** Limits the rule to calls whose entries have been numbered anew, or to calls whose entries have not. */
  ifRenumbered?: boolean;
  /** No other row of the call, and no other stored event, may have these traits too. */
  mustBeUnique?: boolean;
  /** Several rows may be the same event, and are then merged. */
  isShared?: boolean;
  /** Rows that differ in this value are not merged. */
  toldApartBy?(row: RowIdentity): number | undefined;
}

const isFree = (event: KnownEvent, call: traits.Circumstances): boolean => !call.isSpokenFor(event);
const hasNotStarted = (event: KnownEvent): boolean => isComing(event.start);
const hasNoUid = (row: RowIdentity): boolean => row.uid === undefined;

/**
 * The rules that match a row with a stored event. The first rule that finds an event wins. docs/files.md has the same
 * list as a table.
 */
export const IDENTITY_RULES: Record<string, IdentityRule> = {
  ownUid: { same: [OWN_UID], isShared: true },
  unchanged: { same: [UID, OCCURRENCE, CALENDAR, TITLE, START] },
  moved: { same: [UID, OCCURRENCE, CALENDAR, TITLE], ifRenumbered: false, mustBeUnique: true },

  // When a calendar has renumbered its entries, titles and starts are better evidence than UIDs.
  renumbered: { same: [traits.IMPORTED_TITLE, HELD_CALENDAR, START], ifRenumbered: true },
  renumberedAndMoved: {
    same: [TITLE, HELD_CALENDAR],
    forEvents: hasNotStarted,
    ifRenumbered: true,
    mustBeUnique: true,
  },
  movedAmongRenumbered: {
    same: [UID, OCCURRENCE, CALENDAR, TITLE],
    forEvents: hasNotStarted,
    ifRenumbered: true,
    mustBeUnique: true,
  },

  retitled: { same: [UID, PLACE_IF_POSSIBLE, OCCURRENCE, CALENDAR, START] },
  movedAndRetitled: { same: [UID, OCCURRENCE, CALENDAR], ifRenumbered: false, mustBeUnique: true },

  // A calendar may have been renamed, or may list another calendar's event.
  ofAnotherCalendar: { same: [UID, OCCURRENCE, traits.START_OR_TITLE] },

  // A series that moves to another time of day changes the occurrences of all its dates.
  movedWithItsSeries: { same: [UID, traits.DAY_IN_SERIES, traits.CALENDAR_OR_TITLE] },

  // Meetup gives a date a new UID when the first person joins.
  newUid: { same: [TITLE, PLACE_IF_POSSIBLE, HELD_CALENDAR, START], forEvents: isFree },

  // WordPress and LiveWhale put the start into the UID.
  movedWithNewUid: {
    same: [traits.ENTRY_URL, HELD_CALENDAR, traits.TITLE_IF_UNNAMED],
    forEvents: (event, call) => hasNotStarted(event) && isFree(event, call) && !call.isListed(event),
    mustBeUnique: true,
  },

  noUid: {
    same: [traits.PRESENT_TITLE, traits.PLACE, START],
    forRows: hasNoUid,
    forEvents: isFree,
    isShared: true,
    // A floating 18:00 matches 18:00 in any zone, but rows at 18:00 in two different zones are two events.
    toldApartBy: ({ start }) => start?.instant,
  },
  asFormerlyRead: {
    same: [traits.FORMER_TITLE, traits.FORMER_READING],
    forRows: hasNoUid,
    forEvents: isFree,
  },
};
