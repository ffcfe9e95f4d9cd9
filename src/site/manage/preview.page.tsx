import type { VNode } from 'preact';
import { QuestionFields } from '../events/answers';
import { EventLayout } from '../events/event.layout';
import { useVisit } from '../http/visit';
import { Action, Form, HiddenFields } from '../views/form';
import { Card, Link, Page } from '../views/layout';
import { Description } from '../views/markdown';
import type { Fields } from './event-values';
import { choiceOf } from './repeat-choices';

export const draftPage = (id: number): string => `/manage/drafts/${id}`;

/** Without an `id`, it shows a form that has not been saved. */
export function PreviewPage({ id, draft }: { id?: number; draft: Fields }): VNode {
  const { say } = useVisit();
  const { date, endDate = null, timeZone = null, repeat, capacity, signup } = draft;
  const event = {
    location: draft.location ?? null,
    url: draft.url ?? null,
    imageUrl: draft.imageUrl ?? null,
    title: draft.title ?? 'Untitled',
    description: draft.description ?? '',
    tags: draft.tags ?? [],
  };
  const repetition = repeat && date ? choiceOf(repeat, date.slice(0, 10)) : undefined;
  return (
    <Page title={`Preview: ${event.title}`}>
      <div class="notice warn row spread" lang="en">
        <p class="grow">
          This is a draft. {id ? 'Only you and admins can see it.' : 'It is not saved yet.'}
          {repetition &&
            ` It repeats ${repetition.label}${repetition.until && `, until ${repetition.until}`}.`}
        </p>
        {id ? (
          <div class="row">
            <Link to={draftPage(id)} class="button">
              Edit
            </Link>
            <Action to={`${draftPage(id)}/publish`} look="primary">
              Publish
            </Action>
          </div>
        ) : (
          <UnsavedActions />
        )}
      </div>
      <EventLayout event={event} time={date ? { date, endDate, timeZone } : undefined}>
        <Card heading={say.joinHeading()}>
          {capacity && (
            <p>
              <span class="badge good">{say.seatsLeft({ count: capacity })}</span>
            </p>
          )}
          <QuestionFields questions={signup?.questions ?? []} />
          <button class="button primary" disabled>
            {say.join()}
          </button>
          {signup?.note && (
            <div class="notice tight">
              <h3>{say.note()}</h3>
              <Description text={signup.note} />
            </div>
          )}
        </Card>
      </EventLayout>
    </Page>
  );
}

function UnsavedActions(): VNode {
  const { request, form } = useVisit();
  const typed = Object.entries(form).filter(([name]) => name !== 'formId' && name !== 'action');
  return (
    <Form to={request.url} layout="row">
      <HiddenFields values={Object.fromEntries(typed)} />
      <button class="button" name="action" value="edit">
        Edit
      </button>
      <button class="button" name="action" value="save">
        Save as a draft
      </button>
      <button class="button primary" name="action" value="publish">
        Publish
      </button>
    </Form>
  );
}
