import { Get, NotFoundException, UnauthorizedException } from '@nestjs/common';
import {
  Callers,
  type EventDto,
  EventsService,
  FollowersService,
  MembersService,
  SignInService,
  SignupsService,
} from '../../index';
import { answerValues } from '../events/answers';
import { EventPagesService } from '../events/event-pages.service';
import { CurrentVisit, Pages, Submit } from '../http/decorators';
import { undefinedIf } from '../http/forms';
import { eventPage, localPath, pathWith } from '../http/paths';
import { Visit } from '../http/visit';
import { inOwnWords, type Intent, pendingOf, SignInRequests } from './sign-in-requests';
import { CodeForm, ConfirmSignIn, SignInForm } from './sign-in.pages';

export const confirmationPath = (key: string): string => pathWith('/sign-in/link', { key });

@Pages('sign-in', 'visitors')
export class SignInController {
  constructor(
    private readonly signIn: SignInService,
    private readonly requests: SignInRequests,
    private readonly callers: Callers,
    private readonly events: EventsService,
    private readonly eventPages: EventPagesService,
    private readonly signups: SignupsService,
    private readonly members: MembersService,
    private readonly followers: FollowersService,
  ) {}

  @Get()
  form(@CurrentVisit() visit: Visit): string {
    const next = localPath(visit.query.next);
    return visit.caller ? visit.redirect(next ?? '/me') : visit.page(<SignInForm values={{ next }} />);
  }

  @Submit()
  request(@CurrentVisit() visit: Visit): Promise<string> {
    return visit.submit(
      () => this.requests.send(visit, { next: localPath(visit.form.next) }),
      (problems, status) => (
        <SignInForm values={visit.form} problems={inOwnWords(problems, status, visit.say)} />
      ),
    );
  }

  @Get('code')
  codeForm(@CurrentVisit() visit: Visit): string {
    return visit.page(<CodeForm pending={pendingOf(visit)} />);
  }

  /** A right code leads to the same page as the link in its mail. */
  @Submit('code')
  enterCode(@CurrentVisit() visit: Visit): Promise<string> {
    const { form, say } = visit;
    const pending = pendingOf(visit);
    return visit.submit(
      async () => {
        const code = form.code?.replace(/\s/g, '') ?? '';
        const key = await this.signIn
          .keyFor(form.email ?? '', code)
          .catch(undefinedIf(UnauthorizedException));
        if (key) return visit.redirect(confirmationPath(key));
        return visit.page(
          <CodeForm pending={pending} values={form} problems={{ code: say.badCode() }} />,
          400,
        );
      },
      (problems, status) => <CodeForm values={form} problems={inOwnWords(problems, status, say)} />,
    );
  }

  /** Mail scanners follow links, so this only shows what the button will do. */
  @Get('link')
  async confirmation(@CurrentVisit() visit: Visit): Promise<string> {
    const { key = '' } = visit.query;
    const request = await this.signIn.peek<Intent>(key);
    if (!request) return this.oldLink(visit);
    const { email, intent = {} } = request;
    const event = await this.eventOf(intent);
    const questions = event ? await this.signups.questionsOf(event) : [];
    return visit.page(
      <ConfirmSignIn secret={key} email={email} intent={intent} event={event} questions={questions} />,
    );
  }

  @Submit('link')
  async confirm(@CurrentVisit() visit: Visit): Promise<string> {
    const { key = '', only } = visit.form;
    const { intent: asked = {} } = (await this.signIn.peek<Intent>(key)) ?? {};
    const intent = only ? { next: asked.next } : asked;
    const session = await this.signIn
      .redeem(key, { name: intent.name, keepName: true })
      .catch(undefinedIf(UnauthorizedException));
    if (!session) return this.oldLink(visit);
    visit.startSession(session);
    visit.clearCookie('pending');
    visit.caller = await this.callers.fromToken(session.token, 'any');
    if (visit.isSuspended) return visit.redirect('/me');

    if (intent.join) return this.join(visit, intent.join);
    if (!intent.follow) return visit.redirect(intent.next ?? '/me');
    await this.followers.setFollowing(visit.caller, true);
    return visit.redirect('/', visit.say.following({ group: visit.site.name }));
  }

  private async join(visit: Visit, { eventId, answers }: NonNullable<Intent['join']>): Promise<string> {
    const { membership, joining } = await this.members.participation(eventId, visit.signedIn);
    // Joining again would replace the stored answers with ones that a stranger may have typed.
    if (membership) return visit.redirect(eventPage(eventId));
    if (joining !== 'open') return visit.redirect(eventPage(eventId), visit.say.notJoined());
    return visit.submit(
      async () => {
        await this.members.join(eventId, visit.signedIn, answers);
        return visit.redirect(eventPage(eventId));
      },
      (problems) => this.eventPages.refused(eventId, visit, answerValues(answers), problems),
    );
  }

  private oldLink(visit: Visit): string {
    return visit.caller ? visit.redirect('/me') : visit.page(<SignInForm isAfterOldLink />, 410);
  }

  private async eventOf({ join }: Intent): Promise<EventDto | undefined> {
    return join && this.events.findOne(join.eventId).catch(undefinedIf(NotFoundException));
  }
}
