import type { VNode } from 'preact';
import type { EventDto, MemberDto, QuestionDto } from '../../index';
import { labelledAnswers } from '../events/answers';
import { clocksOf, shortDay } from '../events/clocks';
import { eventPage } from '../http/paths';
import { useVisit } from '../http/visit';
import { Action, Search } from '../views/form';
import { Icon } from '../views/icon';
import { Empty, Facts, Link, Page } from '../views/layout';

/** Keeps the page quick on a phone. The search and the sheet reach everyone. */
const MOST_ROWS = 300;

interface DoorProps {
  event: EventDto;
  members: MemberDto[];
  questions: QuestionDto[];
}

const folded = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

export function DoorPage(door: DoorProps): VNode {
  const visit = useVisit();
  const { event, members } = door;
  const page = eventPage(event.id);
  const words = folded(visit.query.q ?? '').split(/\s+/);
  const found = members.filter(({ username, email }) =>
    words.every((word) => folded(`${username} ${email ?? ''}`).includes(word)),
  );
  const guests = found.filter(({ role }) => role === 'member');
  const seated = guests.filter(({ position }) => position === null);
  seated.sort((a, b) => a.username.localeCompare(b.username));
  const arrived = members.filter(({ arrivedAt }) => arrivedAt).length;
  return (
    <Page title={`Door list: ${event.title}`} width="medium" lang="en">
      <div class="tight">
        <Link to={page} class="back">
          ← {event.title}, {shortDay(clocksOf(event).start, visit.site)}
        </Link>
        <div class="row spread">
          <h1>Door list</h1>
          <Link to={`${page}/door.csv`} class="button small">
            Download the sheet
          </Link>
        </div>
        <p class="muted">
          {arrived} arrived · {event.going} with a seat · {event.waitlisted} waiting
        </p>
      </div>
      <div class="row">
        <Search to={`${page}/door`} label="Find a name or address" />
      </div>
      {visit.query.q && found.length === 0 && (
        <Empty icon="search" heading="Nobody on the list matches">
          <Link to={`${page}/door`} class="button">
            Show everyone
          </Link>
        </Empty>
      )}
      {!visit.query.q && guests.length === 0 && (
        <Empty
          icon="people"
          heading="Nobody has joined yet"
          advice={`Share the event’s link: ${visit.urlOf(page)}`}
        />
      )}
      <Group {...door} heading="With a seat" shown={seated} />
      <Group {...door} heading="Waiting" shown={guests.filter(({ position }) => position !== null)} />
      <Group {...door} heading="Organisers" shown={found.filter(({ role }) => role !== 'member')} />
    </Page>
  );
}

function Group({
  heading,
  shown,
  ...door
}: DoorProps & { heading: string; shown: MemberDto[] }): VNode | null {
  const { person, isAdmin } = useVisit().signedIn;
  if (shown.length === 0) return null;
  const isOwner = isAdmin || door.members.some(({ id, role }) => id === person.id && role === 'owner');
  return (
    <section class="tight">
      <h2>{heading}</h2>
      <ul class="card bare rows door">
        {shown.slice(0, MOST_ROWS).map((member) => (
          <Row {...door} member={member} isOwner={isOwner} />
        ))}
      </ul>
      {shown.length > MOST_ROWS && <p class="muted">{shown.length - MOST_ROWS} more. Search to find them.</p>}
    </section>
  );
}

function Row({
  event,
  questions,
  member,
  isOwner,
}: DoorProps & { member: MemberDto; isOwner: boolean }): VNode {
  const { say } = useVisit();
  const { id, username, email, role, position, arrivedAt, answers } = member;
  const path = `${eventPage(event.id)}/members/${id}`;
  const links: [label: string, action: string, isOffered: boolean][] = [
    ['Make an organiser', 'promote', isOwner && role === 'member'],
    ['Make a member', 'demote', isOwner && role === 'organiser'],
    ['Hand the event over', 'hand-over', isOwner && role !== 'owner'],
    ['Remove', 'remove', role === 'member' || (isOwner && role === 'organiser')],
  ];
  return (
    <li id={`member-${id}`}>
      <details class="grow">
        <summary>
          {username} {position !== null && <span class="badge warn">No. {position}</span>}
          {role === 'owner' && <span class="badge">Owner</span>}
          <span class="glance">
            {Object.values(answers ?? {})
              .filter((answer) => typeof answer === 'string')
              .join(' · ')}
          </span>
        </summary>
        <div class="stack">
          <Facts facts={[['Address', email ?? 'none'], ...labelledAnswers(answers, questions, say)]} />
          <div class="row">
            {links.map(
              ([label, action, isOffered]) =>
                isOffered && (
                  <Link to={`${path}/${action}`} class="button small">
                    {label}
                  </Link>
                ),
            )}
          </div>
        </div>
      </details>
      {role === 'member' && (
        <Action
          to={`${path}/arrival`}
          values={{ arrived: arrivedAt ? '' : 'yes' }}
          look={arrivedAt ? 'good' : ''}
        >
          {arrivedAt ? (
            <>
              <Icon name="check" /> Here<span class="unseen">: undo for</span>
            </>
          ) : (
            'Tick in'
          )}
          <span class="unseen"> {username}</span>
        </Action>
      )}
    </li>
  );
}
