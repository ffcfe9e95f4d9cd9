import { Get } from '@nestjs/common';
import type { VNode } from 'preact';
import { MeService, MyEventsService, PeopleService, PersonalFeedService } from '../../index';
import { PeriodQueries } from '../events/period-queries';
import { CurrentVisit, Pages, PageWithForm, Submit } from '../http/decorators';
import { Visit } from '../http/visit';
import { For } from '../http/visit.guard';
import { askOrDo } from '../views/confirm';
import type { FormState } from '../views/form';
import { MePage, SuspendedPage } from './me.page';
import { inOwnWords } from './sign-in-requests';

@Pages('', 'members')
export class MeController {
  constructor(
    private readonly me: MeService,
    private readonly myEvents: MyEventsService,
    private readonly feeds: PersonalFeedService,
    private readonly people: PeopleService,
    private readonly periods: PeriodQueries,
  ) {}

  @Get('me')
  @For('accounts')
  async show(@CurrentVisit() visit: Visit): Promise<string> {
    if (visit.isSuspended) return visit.page(<SuspendedPage />);
    const { mail, following } = await this.me.show(visit.signedIn);
    const values = {
      name: visit.signedIn.person.name ?? '',
      mail: mail ? 'on' : '',
      following: following ? 'on' : '',
    };
    return visit.page(await this.page(visit, { values }));
  }

  @Submit('me')
  save(@CurrentVisit() visit: Visit): Promise<string> {
    const { form, signedIn, say } = visit;
    const { name = '', mail, following } = form;
    const changes = {
      ...(name !== (signedIn.person.name ?? '') && { username: name }),
      mail: Boolean(mail),
      following: Boolean(following),
    };
    return visit.submit(
      async () => {
        await this.me.update(changes, signedIn);
        return visit.redirect('/me', say.saved());
      },
      (problems, status) => this.page(visit, { values: form, problems: inOwnWords(problems, status, say) }),
    );
  }

  @Submit('me/calendar')
  async startFeed(@CurrentVisit() visit: Visit): Promise<string> {
    const key = await this.feeds.start(visit.signedIn.person.id);
    return visit.redirect('/me', visit.say.feedStarted({ url: visit.urlOf(`/api/calendars/${key}.ics`) }));
  }

  @Submit('me/calendar/end')
  async endFeed(@CurrentVisit() visit: Visit): Promise<string> {
    await this.feeds.end(visit.signedIn.person.id);
    return visit.redirect('/me', visit.say.feedEnded());
  }

  @Get('me/data')
  async data(@CurrentVisit() visit: Visit): Promise<string> {
    return visit.download('my-data.json', await this.people.dataOf(visit.signedIn.person.id));
  }

  @Submit('sign-out')
  @For('visitors')
  signOut(@CurrentVisit() visit: Visit): string {
    return endSession(visit);
  }

  @Submit('me/sign-out-everywhere')
  async signOutEverywhere(@CurrentVisit() visit: Visit): Promise<string> {
    await this.people.revokeTokens(visit.signedIn.person);
    return endSession(visit);
  }

  @PageWithForm('me/erase')
  @For('accounts')
  async erase(@CurrentVisit() visit: Visit): Promise<string> {
    const { site, say } = visit;
    const { id } = visit.signedIn.person;
    const count = await (await this.myEvents.list(id, { from: 'now' })).count();
    return askOrDo(visit, {
      title: say.erase(),
      warning: [say.eraseWarning(), count > 0 ? say.eraseLeaves({ count }) : ''].join(' '),
      button: say.erase(),
      isDangerous: true,
      lang: site.wording.locale,
      back: '/me',
      run: () => this.people.erase(id, { revoke: true }).then(() => visit.clearCookie('session')),
      done: say.erased(),
      next: '/',
    });
  }

  private async page(visit: Visit, profile: FormState): Promise<VNode> {
    const { id } = visit.signedIn.person;
    const { events } = await this.periods.find(visit, (query) => this.myEvents.list(id, query));
    return <MePage events={events} hasFeed={await this.feeds.exists(id)} profile={profile} />;
  }
}

function endSession(visit: Visit): string {
  visit.clearCookie('session');
  return visit.redirect('/', visit.say.signedOut());
}
