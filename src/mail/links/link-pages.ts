import { hash } from 'node:crypto';
import { applyDecorators, HttpStatus, Injectable, NotFoundException } from '@nestjs/common';
import { ApiNotFoundResponse, ApiOkResponse, ApiParam } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Public } from '../../auth/access.decorator';
import { escapeHtml } from '../../common/text';
import { textContent } from '../../http/api-docs';
import { Media } from '../../http/media';
import { Wording } from '../../wording/wording';
import { MAIL_WORDING } from '../mail.wording';

/** RFC 8058 allows both types. The body is not read, because the link holds all that is needed. */
const FORMS = ['application/x-www-form-urlencoded', 'multipart/form-data'];

const STYLE =
  ':root{color-scheme:light dark}body{font:1.1rem/1.5 system-ui,sans-serif;max-width:34rem;margin:3rem auto;padding:0 1rem;overflow-wrap:anywhere}h1{font-size:1.5rem;line-height:1.25}button{font:inherit;padding:.6rem 1.2rem}';

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'private, no-store',
  'content-security-policy': `default-src 'none'; style-src 'sha256-${hash('sha256', STYLE, 'base64')}'; frame-ancestors 'none'`,
};

interface Page {
  heading: string;
  paragraphs?: string[];
  /** The label of a button that posts to the page's own address. */
  button?: string;
}

/** For a route that a link in a mail leads to. */
export function LinkRoute(description: string): MethodDecorator {
  const page = textContent(['text/html']);
  return applyDecorators(
    Public(),
    Media({ produces: [], files: FORMS }),
    ApiParam({ name: 'key', description: 'From the link in a mail.' }),
    ApiOkResponse({ description, content: page }),
    ApiNotFoundResponse({
      description: 'The link is wrong, or has ended. A browser gets a page.',
      content: page,
    }),
  );
}

/** The small pages behind the links in mails. They do not depend on any site. */
@Injectable()
export class LinkPages {
  constructor(private readonly wording: Wording) {}

  render(reply: FastifyReply, { heading, paragraphs = [], button }: Page): string {
    reply.headers(HEADERS);
    return [
      `<!doctype html><html lang="${this.wording.locale}"><meta name="viewport" content="width=device-width">`,
      `<meta name="robots" content="noindex"><title>${escapeHtml(heading)}</title><style>${STYLE}</style>`,
      `<main><h1>${escapeHtml(heading)}</h1>`,
      ...paragraphs.map((paragraph) => `<p>${escapeHtml(paragraph)}</p>`),
      button === undefined
        ? ''
        : `<form method="post"><button name="List-Unsubscribe" value="One-Click">${escapeHtml(button)}</button></form>`,
      '</main></html>',
    ].join('');
  }

  deadLink(reply: FastifyReply): string {
    if (!reply.request.headers.accept?.includes('text/html'))
      throw new NotFoundException('this link is wrong or has ended; use the link of a newer mail');
    const words = this.wording.of(MAIL_WORDING);
    reply.status(HttpStatus.NOT_FOUND);
    return this.render(reply, { heading: words.deadLink(), paragraphs: [words.deadLinkAdvice()] });
  }
}
