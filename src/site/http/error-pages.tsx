import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { VNode } from 'preact';
import { Site } from '../site';
import { Action } from '../views/form';
import { Empty, Link, Page } from '../views/layout';
import { pathWith } from './paths';
import { useVisit, Visit } from './visit';
import { VisitGuard } from './visit.guard';

const SITE_PATH = /^\/(?:e|me|sign-in|sign-out|follow|about|embed|manage)?(?:[/?]|$)/i;
const UNTYPED_FIELDS = ['formId', 'seen', 'action'];
const API_PATH = /^\/api(?:[/?]|$)/i;

/**
 * Replaces the JSON of an error under the site's paths with a page. It is a hook and not an exception filter,
 * because the rate limit, 404 and 405 are answered before any controller runs.
 */
@Injectable()
export class ErrorPages implements OnModuleInit {
  constructor(
    private readonly host: HttpAdapterHost<FastifyAdapter>,
    private readonly site: Site,
    private readonly guard: VisitGuard,
  ) {}

  onModuleInit(): void {
    this.host.httpAdapter.getInstance().addHook('onSend', (request, reply, _body, done) => {
      if (reply.statusCode < 400 || !needsPage(request, reply)) return done();
      this.pageFor(request, reply).then((html) => done(null, html), done);
    });
  }

  private async pageFor(request: FastifyRequest, reply: FastifyReply): Promise<string> {
    const status = reply.statusCode;
    reply.removeHeader('www-authenticate').removeHeader('content-encoding');
    const visit =
      request.visit ??
      (status === 404 ? await this.guard.open(request, reply) : new Visit(this.site, request, reply));
    if (status === 401) {
      // The guard has refused forms from other sites by now. The status is 403 because a 401 needs a challenge.
      if (typedIn(visit).length > 0) return visit.page(<SessionEnded />, 403);
      const next = request.method === 'POST' ? /^\/e\/\d+/.exec(request.url)?.[0] : request.url;
      return visit.redirect(pathWith('/sign-in', { next }));
    }
    // A refused form leaves its own address in the browser, from where people share it or open it again.
    const formOf = status === 405 && request.method === 'GET' && /^\/e\/\d+(?=\/)/.exec(request.url);
    if (formOf) return visit.redirect(formOf[0]);
    const [title, advice] = explain(status, visit);
    return visit.page(
      <Page title={title} width="narrow">
        <Empty icon="alert" heading={<h1>{title}</h1>} advice={advice}>
          <Link to="/" class="button">
            {visit.say.allEvents()}
          </Link>
        </Empty>
      </Page>,
      status,
    );
  }
}

function typedIn({ form }: Visit): string[] {
  return Object.entries(form).flatMap(([name, value]) =>
    value && !UNTYPED_FIELDS.includes(name) ? value : [],
  );
}

/** Holds a form while its sender signs in again, which a redirect could not do. */
function SessionEnded(): VNode {
  const visit = useVisit();
  const { say, request, form } = visit;
  return (
    <Page title={say.sessionEnded()} width="narrow">
      <div class="card stack step">
        <h1>{say.sessionEnded()}</h1>
        <p>{say.sessionEndedAdvice()}</p>
        <Link to="/sign-in" target="_blank" class="button primary">
          {say.signInInNewTab()}
        </Link>
        <Action to={request.url} values={form}>
          {say.sendAgain()}
        </Action>
        <details>
          <summary>{say.whatYouTyped()}</summary>
          <p class="typed">{typedIn(visit).join('\n\n')}</p>
        </details>
      </div>
    </Page>
  );
}

function needsPage({ url, is404, headers }: FastifyRequest, reply: FastifyReply): boolean {
  if (!String(reply.getHeader('content-type')).includes('json')) return false;
  return (
    SITE_PATH.test(url) || (is404 && !API_PATH.test(url) && Boolean(headers.accept?.includes('text/html')))
  );
}

function explain(status: number, { say, isSuspended, request }: Visit): [title: string, advice: string] {
  const isBadAddress = request.method === 'GET' && (status === 400 || status === 405);
  if (status === 404 || isBadAddress) return [say.notFound(), say.notFoundAdvice()];
  if (status === 403) return [say.forbidden(), isSuspended ? say.suspended() : say.forbiddenAdvice()];
  if (status === 429) return [say.tooBusy(), say.tryLater()];
  return status >= 500 ? [say.failed(), say.tryLater()] : [say.badRequest(), say.badRequestAdvice()];
}
