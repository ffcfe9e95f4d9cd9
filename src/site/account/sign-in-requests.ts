import { Injectable } from '@nestjs/common';
import {
  addressProblem,
  type Answers,
  checkAnswers,
  InvalidFieldsException,
  type QuestionDto,
  SignInService,
  usernameProblem,
} from '../../index';
import { answersIn } from '../events/answers';
import { type Problems, WHOLE_FORM } from '../http/forms';
import { eventPage } from '../http/paths';
import type { Visit } from '../http/visit';
import type { Say } from '../site';

const PENDING_SECONDS = 3600;

/** What a visitor asked for before signing in. It is stored with the request, and is never in the mail. */
export interface Intent {
  /** The page to show afterwards. */
  next?: string;
  name?: string;
  join?: { eventId: number; answers: Answers };
  follow?: boolean;
}

/** What the page that asks for the code must know. It is in a cookie, since a URL would reach logs. */
export interface Pending {
  email: string;
  next?: string;
  isJoining: boolean;
}

/** Mails a visitor the link and the code with which they confirm a form. */
@Injectable()
export class SignInRequests {
  constructor(private readonly signIn: SignInService) {}

  async send(visit: Visit, intent: Intent): Promise<string> {
    const email = visit.form.email?.trim() ?? '';
    await this.signIn.request({ email, client: visit.request.ip, intent });
    const pending = new URLSearchParams({
      email,
      next: intent.next ?? '',
      joining: intent.join ? 'yes' : '',
    });
    visit.setCookie('pending', pending.toString(), PENDING_SECONDS);
    return visit.redirect('/sign-in/code');
  }

  /** Checks the whole form first, so that the mail's button has nothing left to refuse. */
  async sendToJoin(visit: Visit, eventId: number, questions: QuestionDto[]): Promise<string> {
    const name = visit.form.name?.trim() ?? '';
    const answers = answersIn(visit.form, questions);
    const problems = [
      ...problemAt('Name', usernameProblem(name)),
      ...problemAt('Email', addressProblem(visit.form.email?.trim())),
    ];
    try {
      checkAnswers(questions, answers);
    } catch (error) {
      problems.push(...(error as InvalidFieldsException).problems);
    }
    if (problems.length > 0) throw new InvalidFieldsException(problems);
    return this.send(visit, {
      next: eventPage(eventId),
      name,
      join: { eventId, answers: checkAnswers(questions, answers) },
    });
  }
}

const problemAt = (field: string, problem?: string): [string, string][] =>
  problem ? [[field, problem]] : [];

export function pendingOf(visit: Visit): Pending | undefined {
  const { email, next, joining } = Object.fromEntries(new URLSearchParams(visit.cookie('pending')));
  return email ? { email, next, isJoining: Boolean(joining) } : undefined;
}

/** Replaces the API's English messages about a name, an address and the limit on mails with the catalogue's. */
export function inOwnWords(
  { name, username, email, ...others }: Problems,
  status: number,
  say: Say,
): Problems {
  if (status === 429) return { [WHOLE_FORM]: say.tooManyMails() };
  return {
    ...others,
    ...((name ?? username) && { name: say.badName() }),
    ...(email && { email: say.badEmail() }),
  };
}
