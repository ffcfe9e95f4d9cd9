import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Values } from '../http/forms';
import type { Visit } from '../http/visit';
import { CHANGED_MEANWHILE, conflictOf, withSeen } from './edit-conflicts';
import { changedFields, type Fields, formProblems, toValues } from './event-values';
import { EventForm, type EventFormProps } from './event.form';
import { NEW_ROW, rowsIn, withoutBlankRows, withRows } from './question-rows';

/** The page to go to, and a notice to show there. */
export type Outcome = [path: string, notice?: string];

/** Something that the event form edits. */
export interface Editing extends Omit<EventFormProps, 'values' | 'problems'> {
  stored: Fields;
  /** What a new form starts with. */
  suggest?: () => Promise<Values>;
  save(changes: Fields): Promise<Outcome>;
}

/** Shows and receives the event form, in the same way for drafts, events and series. */
@Injectable()
export class EventFormsService {
  constructor(private readonly dataSource: DataSource) {}

  async showOrSave(visit: Visit, editing: Editing): Promise<string> {
    const stored = toValues(editing.stored);
    if (visit.request.method !== 'POST')
      return visit.page(
        <EventForm {...editing} values={withSeen((await editing.suggest?.()) ?? stored, stored)} />,
      );
    const redrawn = withQuestionsRedrawn(visit.form);
    if (redrawn) return visit.page(<EventForm {...editing} values={redrawn} />);
    const values = withoutBlankRows(visit.form);
    const conflict = conflictOf(values, stored);
    if (conflict) return visit.page(<EventForm {...editing} {...conflict} />, 409);
    return visit.submit(
      // An event and its questions are saved together or not at all.
      async () =>
        visit.redirect(
          ...(await this.dataSource.transaction(() => editing.save(changedFields(stored, values)))),
        ),
      (problems, status) => (
        <EventForm
          {...editing}
          values={values}
          problems={status === 412 ? CHANGED_MEANWHILE : formProblems(problems, values)}
        />
      ),
    );
  }
}

/** Handles the buttons that add or remove a question, which save nothing. */
function withQuestionsRedrawn(values: Values): Values | undefined {
  if (values.action === 'add-question') return withRows(values, [...rowsIn(values), NEW_ROW]);
  const index = /^remove-question-(\d+)$/.exec(values.action ?? '')?.[1];
  return index === undefined ? undefined : withRows(values, rowsIn(values).toSpliced(Number(index), 1));
}
