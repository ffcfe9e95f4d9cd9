import { Get } from '@nestjs/common';
import type { VNode } from 'preact';
import {
  ChangeStandingDto,
  FieldValidationPipe,
  Id,
  ModerationService,
  MyEventsService,
  PeopleQueryDto,
  type PersonDto,
} from '../../index';
import { CurrentVisit, Pages, PageWithForm, Submit } from '../http/decorators';
import { itemsOf, type Paged, pageOf, pathWith } from '../http/paths';
import { useVisit, Visit } from '../http/visit';
import { counted, people } from '../manage/counted';
import { ManageLayout } from '../manage/manage.layout';
import { askOrDo } from '../views/confirm';
import { Action, Search } from '../views/form';
import { Empty, Link } from '../views/layout';

const PAGE = '/manage/people';
const NOT_YOURSELF = 'You cannot suspend yourself.';
const FILTERS = [
  ['Everyone', PAGE],
  ['Trusted', `${PAGE}?standing=trusted`],
  ['Suspended', `${PAGE}?standing=suspended`],
  ['Followers', `${PAGE}?following=true`],
] as const;

@Pages(PAGE, 'members')
export class PeopleController {
  constructor(
    private readonly moderation: ModerationService,
    private readonly myEvents: MyEventsService,
    private readonly pipe: FieldValidationPipe,
  ) {}

  @Get()
  async show(@CurrentVisit() visit: Visit): Promise<string> {
    const query = await this.pipe.toDto(PeopleQueryDto, visit.query, 'query');
    return visit.page(
      <PeoplePage people={await pageOf(this.moderation.list(query, visit.signedIn), query)} />,
    );
  }

  @Submit(':id/standing')
  async setStanding(@Id('person') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { standing } = await this.pipe.toDto(ChangeStandingDto, { standing: visit.form.standing });
    if (standing === 'suspended' && id === visit.signedIn.person.id)
      return visit.redirect(PAGE, NOT_YOURSELF);
    const { username } = await this.moderation.setStanding(id, standing, visit.signedIn);
    return visit.redirect(
      PAGE,
      standing === 'trusted'
        ? `${username} is trusted, and may create and announce events.`
        : `${username} is now an ordinary member.`,
    );
  }

  @PageWithForm(':id/suspend')
  async suspend(@Id('person') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { username } = await this.moderation.findOne(id, visit.signedIn);
    if (id === visit.signedIn.person.id) return visit.redirect(PAGE, NOT_YOURSELF);
    return askOrDo(visit, {
      title: `Suspend ${username}?`,
      warning: `They can no longer join or create events, until you lift it. ${await this.placesOf(id)}`,
      button: 'Suspend',
      isDangerous: true,
      back: PAGE,
      run: () => this.moderation.setStanding(id, 'suspended', visit.signedIn),
      done: `${username} is suspended.`,
    });
  }

  @PageWithForm(':id/erase')
  async erase(@Id('person') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { username } = await this.moderation.findOne(id, visit.signedIn);
    return askOrDo(visit, {
      title: `Erase ${username}?`,
      warning: `This erases the name, address and answers of 1 person for good, and signs them out. Events that they own stay. ${await this.placesOf(id)}`,
      button: 'Erase',
      isDangerous: true,
      back: PAGE,
      run: () => this.moderation.erase(id, visit.signedIn),
      done: 'The person is erased.',
    });
  }

  @Get(':id/data')
  async data(@Id('person') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    return visit.download(`person-${id}.json`, await this.moderation.dataOf(id, visit.signedIn));
  }

  private async placesOf(personId: number): Promise<string> {
    let [places, seatsPassedOn] = [0, 0];
    const events = await this.myEvents.list(personId, { from: 'now', status: 'scheduled' });
    for await (const { membership, waitlisted } of itemsOf(events)) {
      if (membership.role !== 'owner') places++;
      if (membership.role === 'member' && membership.position === null && waitlisted > 0) seatsPassedOn++;
    }
    const loss = `They lose their place in ${counted(places, 'upcoming event')}.`;
    return seatsPassedOn > 0
      ? `${loss} ${people(seatsPassedOn)} will be mailed that a seat is theirs.`
      : loss;
  }
}

function PeoplePage({ people: { items, cursor } }: { people: Paged<PersonDto> }): VNode {
  const { query, request } = useVisit();
  return (
    <ManageLayout section="People">
      <div class="stack">
        <div class="row">
          <Search to={PAGE} label="Find a name or address" />
        </div>
        <nav class="row" aria-label="Filter">
          {FILTERS.map(([name, to]) => (
            <Link to={to} class="chip" aria-current={request.url === to ? 'page' : undefined}>
              {name}
            </Link>
          ))}
        </nav>
        {items.length > 0 && (
          <ul class="card bare rows">
            {items.map((person) => (
              <Row person={person} />
            ))}
          </ul>
        )}
        {items.length === 0 && <Empty icon="people" heading="Nobody matches" />}
        {cursor && (
          <Link to={pathWith(PAGE, { ...query, cursor })} class="button">
            More people
          </Link>
        )}
        <p class="hint">
          People appear here once they have signed in. Trust someone to let them create and announce events.
        </p>
      </div>
    </ManageLayout>
  );
}

function Row({ person: { id, username, email, standing } }: { person: PersonDto }): VNode {
  const { signedIn } = useVisit();
  const path = `${PAGE}/${id}`;
  const change = { ordinary: 'Trust', trusted: 'Stop trusting', suspended: 'Lift the suspension' }[standing];
  return (
    <li>
      <div class="grow">
        <strong>{username}</strong>{' '}
        {standing !== 'ordinary' && (
          <span class={`badge ${standing === 'trusted' ? 'good' : 'bad'}`}>{standing}</span>
        )}
        <p class="muted small">{email}</p>
      </div>
      <div class="row">
        <Action
          to={`${path}/standing`}
          values={{ standing: standing === 'ordinary' ? 'trusted' : 'ordinary' }}
          look="small"
        >
          {change}
        </Action>
        {standing !== 'suspended' && id !== signedIn.person.id && (
          <Link to={`${path}/suspend`} class="button small">
            Suspend
          </Link>
        )}
        <Link to={`${path}/data`} class="button small">
          Data
        </Link>
        <Link to={`${path}/erase`} class="button small">
          Erase
        </Link>
      </div>
    </li>
  );
}
