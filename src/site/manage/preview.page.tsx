import type { VNode } from 'preact';
import type { DraftDto } from '../../index';
import { QuestionFields } from '../events/answers';
import { EventLayout } from '../events/event.layout';
import { useVisit } from '../http/visit';
import { Action } from '../views/form';
import { Card, Link, Page } from '../views/layout';
import { Description } from '../views/markdown';
import { choiceOf } from './repeat-choices';

export const draftPage = (id: number): string => `/manage/drafts/${id}`;

export function PreviewPage({ draft }: { draft: DraftDto }): VNode {
  const { say } = useVisit();
  const { id, date, repeat, capacity, signup } = draft;
  const event = {
    ...draft,
    title: draft.title ?? 'Untitled',
    description: draft.description ?? '',
    tags: draft.tags ?? [],
  };
  const repetition = repeat && date ? choiceOf(repeat, date.slice(0, 10)) : undefined;
  return (
    <Page title={`Preview: ${event.title}`}>
      <div class="notice warn row spread" lang="en">
        <p class="grow">
          This is a draft. Only you and admins can see it.
          {repetition &&
            ` It repeats ${repetition.label}${repetition.until && `, until ${repetition.until}`}.`}
        </p>
        <div class="row">
          <Link to={draftPage(id)} class="button">
            Edit
          </Link>
          <Action to={`${draftPage(id)}/publish`} look="primary">
            Publish
          </Action>
        </div>
      </div>
      <EventLayout event={event} time={date ? { ...draft, date } : undefined}>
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
