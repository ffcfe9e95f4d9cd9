import type { VNode } from 'preact';
import type { EventDto, MemberDto, ParticipationDto, SignupDto } from '../../index';
import { eventPage } from '../http/paths';
import { useVisit } from '../http/visit';
import { Action, Form, type FormState, Input } from '../views/form';
import { Icon, type IconName } from '../views/icon';
import { Link, OutsideLink, type Parent } from '../views/layout';
import { Description } from '../views/markdown';
import { answerValues, QuestionFields } from './answers';
import { seatsLeftOf } from './event-parts';

export interface JoinState {
  event: EventDto;
  participation: ParticipationDto;
  signup: SignupDto;
  /** True for an event from a followed calendar, which people join on its own page. */
  isElsewhere: boolean;
  form?: FormState;
}

/** The one thing that the visitor can do now, or the reason why there is none. */
export function JoinCard(state: JoinState): VNode | null {
  const { site, say } = useVisit();
  const { event, participation, isElsewhere } = state;
  const { joining, opensAt, membership } = participation;
  if (joining === 'cancelled') {
    return (
      <Status icon="alert" tone="bad" heading={say.isCancelled()}>
        {event.statusNote && <p class="typed">{event.statusNote}</p>}
        {membership && <Leave event={event} membership={membership} />}
      </Status>
    );
  }
  if (joining === 'over') {
    return (
      <Status icon="clock" heading={say.isOver()}>
        <Link to="/" class="button">
          {say.seeUpcoming()}
        </Link>
      </Status>
    );
  }
  if (membership) return <Joined {...state} membership={membership} />;
  if (isElsewhere) {
    return (
      <Status icon="link" heading={say.isElsewhere()}>
        {event.url && (
          <OutsideLink url={event.url} class="button primary">
            {say.goToEvent()}
          </OutsideLink>
        )}
      </Status>
    );
  }
  if (!site.canSignIn) return null;
  if (joining === 'closed') return <Status icon="clock" heading={say.joiningClosed()} />;
  if (joining === 'open') return <JoinForm {...state} />;
  const time = site.wording.date(Date.parse(opensAt ?? ''), {
    ...{
      weekday: 'long',
      day: 'numeric',
      month: 'long',
      year: 'numeric',
      hour: 'numeric',
      minute: '2-digit',
    },
    timeZone: event.timeZone ?? 'UTC',
    timeZoneName: 'short',
  });
  return <Status icon="clock" heading={say.joiningNotYet({ time })} />;
}

function Status({
  icon,
  tone = '',
  heading,
  children,
}: Parent & { icon: IconName; tone?: string; heading: string }): VNode {
  return (
    <section class="card stack">
      <h2 class={`status ${tone}`}>
        <Icon name={icon} /> {heading}
      </h2>
      {children}
    </section>
  );
}

function JoinForm({ event, signup, form }: JoinState): VNode {
  const { say, caller } = useVisit();
  const isFull = seatsLeftOf(event) === 0;
  return (
    <section class="card stack">
      <div class="tight">
        <h2>{isFull ? say.waitHeading() : say.joinHeading()}</h2>
        {isFull && <p class="muted">{say.waitAdvice()}</p>}
      </div>
      <Form to={`${eventPage(event.id)}/join`} {...form}>
        {!caller && (
          <div class="fields">
            <Input name="name" label={say.name()} autocomplete="name" required />
            <Input name="email" label={say.email()} type="email" autocomplete="email" required />
          </div>
        )}
        {caller?.person.name === null && (
          <Input name="name" label={say.name()} autocomplete="name" isOptional hint={say.nameHint()} />
        )}
        <QuestionFields questions={signup.questions} />
        <button class="button primary">{isFull ? say.wait() : say.join()}</button>
        <p class="hint">{caller ? say.joiningAs({ email: caller.person.email ?? '' }) : say.joinByMail()}</p>
      </Form>
    </section>
  );
}

function Joined({ event, signup, membership, form }: JoinState & { membership: MemberDto }): VNode {
  const { say } = useVisit();
  const { role, position, answers } = membership;
  const isWaiting = position !== null;
  const heading = isWaiting
    ? say.isWaiting({ position })
    : role === 'member'
      ? say.hasSeat()
      : say.isOrganiser();
  return (
    <Status icon={isWaiting ? 'clock' : 'check'} tone={isWaiting ? 'warn' : 'good'} heading={heading}>
      {isWaiting && <p class="muted">{say.isWaitingAdvice()}</p>}
      {signup.note && (
        <div class="notice tight">
          <h3>{say.note()}</h3>
          <Description text={signup.note} />
        </div>
      )}
      {role === 'member' && signup.questions.length > 0 && (
        <details open={form !== undefined}>
          <summary>{say.changeAnswers()}</summary>
          <Form to={`${eventPage(event.id)}/answers`} values={answerValues(answers)} {...form}>
            <QuestionFields questions={signup.questions} />
            <button class="button">{say.saveAnswers()}</button>
          </Form>
        </details>
      )}
      <Leave event={event} membership={membership} />
    </Status>
  );
}

function Leave({
  event,
  membership: { role, position },
}: {
  event: EventDto;
  membership: MemberDto;
}): VNode | null {
  const { say } = useVisit();
  if (role === 'owner') return null;
  const label =
    role === 'organiser' ? say.stepDown() : position === null ? say.giveUpSeat() : say.leaveLine();
  return (
    <details>
      <summary>{say.cannotCome()}</summary>
      <div class="stack">
        {role === 'member' && <p class="muted">{say.leaveWarning()}</p>}
        <Action to={`${eventPage(event.id)}/leave`} look="bad">
          {label}
        </Action>
      </div>
    </details>
  );
}
