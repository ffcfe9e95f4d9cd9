import { Hook } from '../../common/hooks';

export const DURING_NOTE_CHANGE = new Hook<(eventIds: number[], actorId?: number) => unknown>(
  'DuringNoteChange',
);

/**
 * Runs a method `(eventIds, actorId)` inside the transaction that gives events a new note. It covers only events in
 * which someone has a seat, and which are neither over nor cancelled. `SignupsService.noteFor()` reads the note.
 */
export function DuringNoteChange(): MethodDecorator {
  return DURING_NOTE_CHANGE.mark();
}
