import type { VNode } from 'preact';
import { MAX_QUESTIONS } from '../../index';
import { TAGS_HINT } from '../http/forms';
import { useVisit } from '../http/visit';
import { Checkbox, Form, type FormState, Hidden, Input, type Option, Select, TextArea } from '../views/form';
import { Card, Link, Page } from '../views/layout';
import { AT_A_TIME } from './event-values';
import { rowsIn } from './question-rows';
import { repeatOptions } from './repeat-choices';

const ZONES: Option[] = [
  ['', 'None'],
  ...['UTC', ...Intl.supportedValuesOf('timeZone')].map((zone): Option => [zone, zone.replaceAll('_', ' ')]),
];
const OPENINGS: Option[] = [
  ['', 'At once'],
  ['-28d', 'Four weeks before'],
  ['-14d', 'Two weeks before'],
  ['-7d', 'One week before'],
  [AT_A_TIME, 'At a set time…'],
];
const CLOSINGS: Option[] = [
  ['', 'When the event is over'],
  ['start', 'When it starts'],
  ['-2h', 'Two hours before'],
  ['-1d', 'One day before'],
  [AT_A_TIME, 'At a set time…'],
];
const QUESTION_TYPES: Option[] = [
  ['text', 'A short text'],
  ['choice', 'One of several choices'],
  ['consent', 'A box to tick'],
];

export interface EventFormProps extends FormState {
  kind: 'draft' | 'event' | 'series';
  title: string;
  back: string;
  /** Where the form posts to, if that is not the address of its page. */
  to?: string;
  /** Says whom saving would mail. */
  warning?: string;
  /** Comes under the heading. */
  intro?: VNode | false;
}

/** The one form for a new event, a draft, a published event and a series. */
export function EventForm({
  kind,
  title,
  back,
  to,
  warning,
  intro,
  values = {},
  problems,
}: EventFormProps): VNode {
  const { request } = useVisit();
  const target = to ?? request.url;
  return (
    <Page title={title} width="medium" lang="en">
      <div class="tight">
        <Link to={back} class="back">
          ← Back
        </Link>
        <h1>{title}</h1>
        {intro}
      </div>
      <Form to={target} values={values} problems={problems}>
        <Hidden name="seen" />
        {/* The Enter key presses a form's first button, which must not be one that publishes or removes. */}
        <button hidden name="action" value={kind === 'draft' ? 'preview' : 'save'} />
        <Card heading="What and where">
          <Input name="title" label="Title" required />
          <TextArea
            name="description"
            label="Description"
            rows={8}
            isOptional
            hint="Markdown works: **bold**, lists, headings and links."
          />
          <Input
            name="location"
            label="Place"
            isOptional
            hint="It is public. Put a private address or a video link into the note below."
          />
          <div class="fields">
            <Input name="imageUrl" label="Address of an image" inputMode="url" isOptional />
            <Input name="url" label="Link to more" inputMode="url" isOptional />
          </div>
          <Input name="tags" label="Tags" isOptional hint={TAGS_HINT} />
        </Card>
        <When kind={kind} values={values} />
        <Joining />
        <Questions to={target} count={rowsIn(values).length} />
        {warning && <p class="notice warn">{warning}</p>}
        {kind === 'draft' ? (
          <>
            <div class="row">
              <button class="button primary" name="action" value="publish">
                Publish
              </button>
              <button class="button" name="action" value="preview" formNoValidate>
                Preview
              </button>
              <button class="button" name="action" value="save" formNoValidate>
                Save as a draft
              </button>
            </div>
            <p class="hint">Publishing mails nobody. You can announce the event afterwards.</p>
          </>
        ) : (
          <p>
            <button class="button primary" name="action" value="save">
              Save changes
            </button>
          </p>
        )}
      </Form>
    </Page>
  );
}

function When({ kind, values }: Pick<EventFormProps, 'kind' | 'values'>): VNode {
  const once: Option[] = kind === 'series' ? [] : [['', 'Does not repeat']];
  return (
    <Card heading="When">
      <div class="fields">
        <Input
          name="day"
          label={kind === 'series' ? 'First day of the series' : 'Day'}
          type="date"
          required
        />
        <Input name="time" label="Starts at" type="time" hint="Leave it empty for a whole day." />
        <Input name="endTime" label="Ends at" type="time" isOptional />
      </div>
      <div class="fields">
        <Input name="endDay" label="Last day" type="date" isOptional hint="Only if it ends on a later day." />
        <Select name="timeZone" label="Time zone" options={ZONES} />
      </div>
      {kind !== 'event' && (
        <div class="fields reveals">
          <Select
            name="repeat"
            label="Repeats"
            options={[...once, ...repeatOptions(values?.repeat, values?.day)]}
            hint="The weekday follows from the first day."
          />
          <div class="unless-empty">
            <Input name="repeatUntil" label="Repeats until" type="date" isOptional />
          </div>
        </div>
      )}
    </Card>
  );
}

function Joining(): VNode {
  return (
    <Card heading="Joining">
      <Input
        name="capacity"
        label="Seats"
        type="number"
        min={1}
        isOptional
        hint="When they are taken, people can wait in line. Leave it empty for no limit."
      />
      <div class="fields">
        <div class="stack reveals">
          <Select name="joinFrom" label="Joining opens" options={OPENINGS} />
          <div class="revealed">
            <Input name="joinFromAt" label="Opens at" type="datetime-local" />
          </div>
        </div>
        <div class="stack reveals">
          <Select name="joinUntil" label="Joining closes" options={CLOSINGS} />
          <div class="revealed">
            <Input name="joinUntilAt" label="Closes at" type="datetime-local" />
          </div>
        </div>
      </div>
      <TextArea
        name="note"
        label="Note for those who come"
        rows={3}
        isOptional
        hint="Only people with a seat can read it: a door code, say, or a video link."
      />
    </Card>
  );
}

function Questions({ to, count }: { to: string; count: number }): VNode {
  const { site } = useVisit();
  // These buttons only redraw the form, and return to this part of it.
  const redraw = { name: 'action', formNoValidate: true, formAction: `${site.basePath}${to}#questions` };
  return (
    <section class="card stack" id="questions">
      <h2>Questions</h2>
      {count === 0 && <p class="muted">Ask what you need to know when people join, such as what they eat.</p>}
      {Array.from({ length: count }, (_, index) => (
        <div class="question">
          <fieldset class="stack reveals">
            <legend>Question {index + 1}</legend>
            <Hidden name={`questions.${index}.name`} />
            <div class="fields">
              <Input name={`questions.${index}.label`} label="Question" />
              <Select name={`questions.${index}.type`} label="Answer" options={QUESTION_TYPES} />
            </div>
            <div class="revealed">
              <TextArea
                name={`questions.${index}.options`}
                label="Choices"
                rows={3}
                hint="One on each line."
              />
            </div>
            <div class="row spread">
              <Checkbox name={`questions.${index}.required`} label="Must be answered" />
              <button class="button small" {...redraw} value={`remove-question-${index}`}>
                Remove
              </button>
            </div>
          </fieldset>
        </div>
      ))}
      {count < MAX_QUESTIONS && (
        <p>
          <button class="button small" {...redraw} value="add-question">
            Add a question
          </button>
        </p>
      )}
    </section>
  );
}
