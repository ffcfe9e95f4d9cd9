import type { VNode } from 'preact';
import { describeTime, type EventDto, type QuestionDto } from '../../index';
import { labelledAnswers } from '../events/answers';
import { localPath } from '../http/paths';
import { useVisit } from '../http/visit';
import { Form, type FormState, Hidden, Input } from '../views/form';
import { Icon, type IconName } from '../views/icon';
import { Facts, Link, Page, type Parent } from '../views/layout';
import type { Intent, Pending } from './sign-in-requests';

export function Step({ icon, title, children }: Parent & { icon: IconName; title: string }): VNode {
  return (
    <Page title={title} width="narrow">
      <div class="card stack step">
        <span class="tile muted">
          <Icon name={icon} />
        </span>
        <h1>{title}</h1>
        {children}
      </div>
    </Page>
  );
}

export function SignInForm({ isAfterOldLink, ...form }: FormState & { isAfterOldLink?: boolean }): VNode {
  const { say } = useVisit();
  return (
    <Step icon="people" title={isAfterOldLink ? say.oldLink() : say.signIn()}>
      <p class="muted">{isAfterOldLink ? say.oldLinkAdvice() : say.signInAdvice()}</p>
      <Form to="/sign-in" {...form}>
        <Hidden name="next" />
        <Input name="email" label={say.email()} type="email" autocomplete="email" required />
        <button class="button primary">{say.sendLink()}</button>
      </Form>
      <p class="small">
        <Link to="/sign-in/code">{say.haveCode()}</Link>
      </p>
    </Step>
  );
}

/** On a device that did not ask for the mail, this page asks for the address too. */
export function CodeForm({ pending, values, problems }: FormState & { pending?: Pending }): VNode {
  const { say } = useVisit();
  return (
    <Step icon="mail" title={pending ? say.checkMail() : say.enterCode()}>
      {pending && <p>{say.mailSent({ email: pending.email })}</p>}
      {pending?.isJoining && <p class="notice warn">{say.noSeatYet()}</p>}
      <Form to="/sign-in/code" values={{ email: pending?.email, ...values }} problems={problems}>
        {pending ? (
          <Hidden name="email" />
        ) : (
          <Input name="email" label={say.email()} type="email" autocomplete="email" required />
        )}
        <Input
          name="code"
          label={say.code()}
          class="code"
          inputMode="numeric"
          autocomplete="one-time-code"
          required
        />
        <button class="button primary">{say.continue()}</button>
      </Form>
      <p class="hint">
        {say.noMail()}{' '}
        <Link to={localPath(pending?.isJoining ? pending.next : '') ?? '/sign-in'}>{say.startAgain()}</Link>
      </p>
    </Step>
  );
}

interface ConfirmProps {
  secret: string;
  email: string;
  intent: Intent;
  event?: EventDto;
  questions: QuestionDto[];
}

/** Anyone can type someone else's address into a form, so this page shows everything that its button would do. */
export function ConfirmSignIn({ secret, email, intent, event, questions }: ConfirmProps): VNode {
  const { site, say } = useVisit();
  const deed = event ? say.confirmJoin() : intent.follow && say.confirmFollow({ group: site.name });
  const facts: [string, string][] = [[say.email(), email]];
  if (event) {
    facts.unshift([say.event(), `${event.title}\n${describeTime(event, site.wording)}`]);
    facts.push([say.name(), intent.name ?? ''], ...labelledAnswers(intent.join?.answers, questions, say));
  }
  return (
    <Step icon="check" title={say.confirmHeading()}>
      <Facts facts={facts} />
      {event && <p class="notice warn">{say.noSeatYet()}</p>}
      <Form to="/sign-in/link" values={{ key: secret }}>
        <Hidden name="key" />
        <button class="button primary">{deed || say.signIn()}</button>
        {deed && (
          <button class="button" name="only" value="sign-in">
            {say.onlySignIn()}
          </button>
        )}
        {event && <p class="hint">{say.confirmAdvice()}</p>}
      </Form>
    </Step>
  );
}
