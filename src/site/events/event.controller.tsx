import { ForbiddenException, Get } from '@nestjs/common';
import { Id, MembersService, MeService } from '../../index';
import { inOwnWords, SignInRequests } from '../account/sign-in-requests';
import { CurrentVisit, Pages, Submit } from '../http/decorators';
import { eventPage } from '../http/paths';
import { PublicPages } from '../http/public-pages';
import { Visit } from '../http/visit';
import { For } from '../http/visit.guard';
import { answersIn } from './answers';
import { EventPagesService } from './event-pages.service';
import { EventPage } from './event.page';

@Pages('e/:id', 'members')
export class EventController {
  constructor(
    private readonly eventPages: EventPagesService,
    private readonly pages: PublicPages,
    private readonly members: MembersService,
    private readonly me: MeService,
    private readonly requests: SignInRequests,
  ) {}

  @Get()
  @For('readers')
  async show(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string | Buffer> {
    const state = await this.eventPages.stateOf(id, visit);
    const { event, participation, signup, isElsewhere, otherDates } = state;
    // Dates leave out the present year, so a kept page is out of date when the year changes.
    const year = new Date().getUTCFullYear();
    const sources = [year, event, participation.joining, JSON.stringify(signup), isElsewhere, ...otherDates];
    return this.pages.answer(visit, eventPage(id), sources, () => <EventPage {...state} />);
  }

  /** Someone who is signed in joins at once. A visitor gets a mail, and joins by confirming it. */
  @Submit('join')
  @For('visitors')
  async join(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    if (visit.isSuspended) throw new ForbiddenException();
    const { form, caller, say } = visit;
    const { participation, signup, isElsewhere } = await this.eventPages.stateOf(id, visit);
    if (participation.membership) return visit.redirect(eventPage(id));
    if (participation.joining !== 'open' || isElsewhere)
      return visit.redirect(eventPage(id), say.notJoined());
    const name = form.name?.trim();
    return visit.submit(
      async () => {
        if (!caller) return this.requests.sendToJoin(visit, id, signup.questions);
        if (name && caller.person.name === null) await this.me.update({ username: name }, caller);
        await this.members.join(id, caller, answersIn(form, signup.questions));
        return visit.redirect(eventPage(id));
      },
      (problems, status) => this.eventPages.refused(id, visit, form, inOwnWords(problems, status, say)),
    );
  }

  @Submit('answers')
  async changeAnswers(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { participation, signup } = await this.eventPages.stateOf(id, visit);
    if (!participation.membership) return visit.redirect(eventPage(id));
    return visit.submit(
      async () => {
        await this.members.join(id, visit.signedIn, answersIn(visit.form, signup.questions));
        return visit.redirect(eventPage(id), visit.say.saved());
      },
      (problems) => this.eventPages.refused(id, visit, visit.form, problems),
    );
  }

  @Submit('leave')
  async leave(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { membership } = await this.members.participation(id, visit.signedIn);
    if (membership) await this.members.leave(id, visit.signedIn);
    return visit.redirect(eventPage(id), visit.say.left());
  }
}
