import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { digest } from '../../index';
import type { Visit } from './visit';

const DOUBLE_CLICK_MS = 5000;
const FORM_LIFETIME_MS = 3_600_000;

type Headers = ReturnType<FastifyReply['getHeaders']>;

/** Answers a repeated submission as it answered the first one, without running the handler again. */
@Injectable()
export class OnceInterceptor implements NestInterceptor {
  /** The headers of each recent submission's redirect, or undefined if the form was refused. */
  private readonly recent = new LRUCache<string, Promise<Headers | undefined>>({
    max: 5000,
    ttl: DOUBLE_CLICK_MS,
  });

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const visit = context.switchToHttp().getRequest<FastifyRequest>().visit as Visit;
    return from(this.answer(visit, () => lastValueFrom(next.handle())));
  }

  /** After a double click the browser shows only the second answer, so that must be a copy of the first. */
  private async answer(visit: Visit, handle: () => Promise<unknown>): Promise<unknown> {
    const { request, reply, caller, form } = visit;
    const key = digest(request.ip, String(caller?.person.id), request.url, JSON.stringify(form));
    const pending = this.recent.get(key);
    const earlier = pending && (await pending);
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
    this.recent.set(key, redirect, { ttl: caller && form.formId ? FORM_LIFETIME_MS : DOUBLE_CLICK_MS });
    return answer;
  }
}
