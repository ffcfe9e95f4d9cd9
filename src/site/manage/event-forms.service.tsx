import { Injectable } from '@nestjs/common';
import type { VNode } from 'preact';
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
interface Editing extends Omit<EventFormProps, 'values' | 'problems'> {
  stored: Fields;
  /** What a new form starts with. */
  suggest?: () => Promise<Values>;
  /** Shows the fields without saving them. */
  preview?: (fields: Fields) => Promise<VNode>;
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
    const redrawn = redrawnForm(visit.form);
    if (redrawn) return visit.page(<EventForm {...editing} values={redrawn} />);
    const values = withoutBlankRows(visit.form);
    const conflict = conflictOf(values, stored);
    if (conflict) return visit.page(<EventForm {...editing} {...conflict} />, 409);
    return visit.submit(
      async () => {
        const changes = changedFields(stored, values);
        if (values.action === 'preview' && editing.preview) return visit.page(await editing.preview(changes));
        // An event and its questions are saved together or not at all.
        return visit.redirect(...(await this.dataSource.transaction(() => editing.save(changes))));
      },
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

/** Handles the buttons that save nothing: those that add or remove a question, and the preview's Edit. */
function redrawnForm(values: Values): Values | undefined {
  if (values.action === 'edit') return values;
  if (values.action === 'add-question') return withRows(values, [...rowsIn(values), NEW_ROW]);
  const index = /^remove-question-(\d+)$/.exec(values.action ?? '')?.[1];
  return index === undefined ? undefined : withRows(values, rowsIn(values).toSpliced(Number(index), 1));
}
