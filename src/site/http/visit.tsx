import { UnauthorizedException } from '@nestjs/common';
import { parse, serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { createContext, type VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { useContext } from 'preact/hooks';
import { originOf, type SignedInCaller } from '../../index';
import type { Say, Site } from '../site';
import { type Problems, refusalOf, type Values, valuesOf } from './forms';

type CookieName = 'session' | 'notice' | 'pending';

const NOTICE_SECONDS = 60;

export const POLICY_WITHOUT_FRAMING_RULE =
  "default-src 'none'; style-src 'self'; font-src 'self' data:; img-src 'self' data: https: http:; form-action 'self'; base-uri 'none'";

const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': `${POLICY_WITHOUT_FRAMING_RULE}; frame-ancestors 'none'`,
  // Under the API's `no-referrer`, browsers send `Origin: null` with a form, which the origin check refuses.
  'referrer-policy': 'same-origin',
  'cache-control': 'private, no-store',
};

export function attachmentHeaders(name: string): Record<string, string> {
  return {
    'content-disposition': `attachment; filename="${name}"`,
    'cache-control': PAGE_HEADERS['cache-control'],
  };
}

const VisitContext = createContext<Visit | undefined>(undefined);

/** Gives a component the request that it is rendered for. */
export const useVisit = (): Visit => useContext(VisitContext) as Visit;

/** One request for a page: who asks, what they sent, and the ways to answer. */
export class Visit {
  readonly say: Say;
  /** Set while someone is signed in. */
  caller?: SignedInCaller;
  /** The outcome of the form that led here, which is shown once. */
  notice?: string;

  constructor(
    readonly site: Site,
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
  ) {
    this.say = site.say;
  }

  get origin(): string {
    return this.site.publicUrl?.origin ?? originOf(this.request);
  }

  get form(): Values {
    return valuesOf(this.request.body);
  }

  get query(): Values {
    return valuesOf(this.request.query);
  }

  /** The caller of a page that needs one. The 401 becomes a redirect to the sign-in page. */
  get signedIn(): SignedInCaller {
    if (!this.caller) throw new UnauthorizedException();
    return this.caller;
  }

  get isSuspended(): boolean {
    return this.caller?.person.standing === 'suspended' && !this.caller.isAdmin;
  }

  urlOf(path: string): string {
    return this.origin + this.site.basePath + path;
  }

  cookie(name: CookieName): string | undefined {
    const { cookie } = this.request.headers;
    return cookie === undefined ? undefined : parse(cookie)[`events_${name}`];
  }

  setCookie(name: CookieName, value: string, seconds: number): void {
    const { basePath, publicUrl } = this.site;
    const cookie = serialize(`events_${name}`, value, {
      httpOnly: true,
      sameSite: 'lax',
      secure: publicUrl?.protocol === 'https:',
      path: basePath || '/',
      maxAge: seconds,
    });
    this.reply.header('set-cookie', cookie);
  }

  clearCookie(name: CookieName): void {
    this.setCookie(name, '', 0);
  }

  startSession({ token, expiresAt }: { token: string; expiresAt: string }): void {
    this.setCookie('session', token, Math.floor((Date.parse(expiresAt) - Date.now()) / 1000));
  }

  render(page: VNode): string {
    return `<!doctype html>${renderToString(<VisitContext.Provider value={this}>{page}</VisitContext.Provider>)}`;
  }

  /** Answers with a page that no cache may keep. */
  page(page: VNode, status = 200): string {
    if (this.notice) this.clearCookie('notice');
    this.reply.code(status).headers(PAGE_HEADERS);
    return this.render(page);
  }

  download(name: string, data: object): string {
    this.reply.type('application/json; charset=utf-8').headers(attachmentHeaders(name));
    return JSON.stringify(data, null, 2);
  }

  /** Sets the headers of a page that holds nothing personal. */
  markPublic(): void {
    const vary = [this.reply.getHeader('vary'), 'Cookie'].filter(Boolean).join(', ');
    this.reply.headers(PAGE_HEADERS).headers({ 'cache-control': 'no-cache', vary });
  }

  /** Every form that succeeds ends here, so that reloading the next page does not send it again. */
  redirect(path: string, notice?: string): string {
    if (notice) this.setCookie('notice', notice, NOTICE_SECONDS);
    this.reply
      .code(303)
      .headers(PAGE_HEADERS)
      .header('location', this.site.basePath + path);
    return '';
  }

  /** Answers with the result of `act`. If a service refuses, shows the form again with the reasons. */
  async submit(
    act: () => Promise<string>,
    formWith: (problems: Problems, status: number) => VNode | Promise<VNode>,
  ): Promise<string> {
    try {
      return await act();
    } catch (error) {
      const refusal = refusalOf(error);
      if (!refusal) throw error;
      return this.page(await formWith(refusal.problems, refusal.status), refusal.status);
    }
  }
}
