import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { AfterReset, digest } from '../../index';
import type { Visit } from './visit';

const DOUBLE_CLICK_MS = 3000;
const FORM_LIFETIME_MS = 3_600_000;

interface Submission {
  digest: string;
  /** The headers of its redirect, or undefined if the form was refused. */
  redirect: Promise<ReturnType<FastifyReply['getHeaders']> | undefined>;
}

/** Remembers each sender's latest form. Only the latest, so that joining, leaving and joining again all count. */
@Injectable()
export class Submissions {
  readonly latest = new LRUCache<string, Submission>({ max: 5000, ttl: DOUBLE_CLICK_MS });

  @AfterReset()
  protected forget(): void {
    this.latest.clear();
  }
}

/** Answers a form that is sent twice in a row as it answered the first time, without running the handler again. */
@Injectable()
export class OnceInterceptor implements NestInterceptor {
  constructor(private readonly submissions: Submissions) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const visit = context.switchToHttp().getRequest<FastifyRequest>().visit as Visit;
    return from(this.answer(visit, () => lastValueFrom(next.handle())));
  }

  /** After a double click the browser shows only the second answer, so that must be a copy of the first. */
  private async answer(
    { request, reply, caller, form }: Visit,
    handle: () => Promise<unknown>,
  ): Promise<unknown> {
    const sender = caller
      ? String(caller.person.id)
      : digest(request.ip, request.headers['user-agent'] ?? '');
    const sent = digest(request.url, JSON.stringify(form));
    const latest = this.submissions.latest.get(sender);
    const earlier = latest?.digest === sent && (await latest.redirect);
    if (earlier) {
      reply.code(303).headers({ ...earlier, 'x-request-id': request.id });
      return '';
    }
    const answer = handle();
    const redirect = answer.then(
      () => (reply.statusCode === 303 ? structuredClone(reply.getHeaders()) : undefined),
      () => undefined,
    );
    // Only forms for signed-in people have an id, which tells a repeat from a new form with the same values.
    const ttl = caller && form.formId ? FORM_LIFETIME_MS : DOUBLE_CLICK_MS;
    this.submissions.latest.set(sender, { digest: sent, redirect }, { ttl });
    return answer;
  }
}
