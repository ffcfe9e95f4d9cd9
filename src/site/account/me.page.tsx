import type { VNode } from 'preact';
import type { MyEventDto } from '../../index';
import { EventRow } from '../events/event-parts';
import { type Paged, pathWith } from '../http/paths';
import { useVisit } from '../http/visit';
import { Action, Checkbox, Form, type FormState, Input } from '../views/form';
import { Card, Empty, Link, Page, Tabs } from '../views/layout';

interface MeProps {
  events: Paged<MyEventDto>;
  hasFeed: boolean;
  profile: FormState;
}

export function MePage({ events, hasFeed, profile }: MeProps): VNode {
  const { say, signedIn, query } = useVisit();
  const isPast = query.when === 'past';
  // The header links to these pages only for those who may create events.
  const helpsOrganise =
    !signedIn.mayCreate && events.items.some(({ membership }) => membership.role !== 'member');
  return (
    <Page title={say.myPage()} width="medium">
      <div class="row spread">
        <h1>{say.myEvents()}</h1>
        <Tabs
          label={say.period()}
          tabs={[
            [say.upcoming(), '/me', !isPast],
            [say.past(), '/me?when=past', isPast],
          ]}
        />
      </div>
      {events.items.length > 0 ? (
        <ul class="card bare rows">
          {events.items.map((event) => (
            <EventRow event={event}>
              <Place event={event} />
            </EventRow>
          ))}
        </ul>
      ) : (
        <Empty icon="calendar" heading={say.noEventsOfMine()}>
          <Link to="/" class="button primary">
            {say.findEvent()}
          </Link>
        </Empty>
      )}
      {events.cursor && (
        <Link to={pathWith('/me', { when: query.when, cursor: events.cursor })} class="button">
          {say.moreEvents()}
        </Link>
      )}
      {helpsOrganise && (
        <Link to="/manage" class="button">
          {say.manage()}
        </Link>
      )}
      <Card heading={say.profile()}>
        <Form to="/me" {...profile}>
          <Input name="name" label={say.name()} autocomplete="name" hint={say.nameHint()} />
          <Checkbox name="mail" label={say.wantsMail()} hint={say.wantsMailHint()} />
          <Checkbox name="following" label={say.wantsNews()} />
          <p>
            <button class="button primary">{say.save()}</button>
          </p>
        </Form>
      </Card>
      <Card heading={say.feed()}>
        <p class="muted">{say.feedAdvice()}</p>
        <div class="row">
          <Action to="/me/calendar">{say.startFeed()}</Action>
          {hasFeed && <Action to="/me/calendar/end">{say.endFeed()}</Action>}
        </div>
      </Card>
      <Card heading={say.account()}>
        <p class="muted">{say.joiningAs({ email: signedIn.person.email ?? '' })}</p>
        <div class="row">
          <Action to="/sign-out">{say.signOut()}</Action>
          <Action to="/me/sign-out-everywhere">{say.signOutEverywhere()}</Action>
          <Link to="/me/data" class="button">
            {say.downloadData()}
          </Link>
          <Link to="/me/erase" class="button bad">
            {say.erase()}
          </Link>
        </div>
      </Card>
    </Page>
  );
}

export function SuspendedPage(): VNode {
  const { say } = useVisit();
  return (
    <Page title={say.myPage()} width="narrow">
      <h1>{say.account()}</h1>
      <p class="notice bad">{say.suspended()}</p>
      <div class="row">
        <Action to="/sign-out">{say.signOut()}</Action>
        <Link to="/me/erase" class="button bad">
          {say.erase()}
        </Link>
      </div>
    </Page>
  );
}

function Place({ event: { status, membership } }: { event: MyEventDto }): VNode {
  const { say } = useVisit();
  const { role, position } = membership;
  if (status === 'cancelled') return <span class="badge bad">{say.cancelled()}</span>;
  if (position !== null) return <span class="badge warn">{say.placeInLine({ position })}</span>;
  return role === 'member' ? (
    <span class="badge good">{say.seat()}</span>
  ) : (
    <span class="badge">{say.organiser()}</span>
  );
}
