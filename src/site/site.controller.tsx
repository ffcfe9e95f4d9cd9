import { Get, Header, NotFoundException } from '@nestjs/common';
import { EventListsService } from '../index';
import { CurrentVisit, Pages } from './http/decorators';
import { eventPage, itemsOf } from './http/paths';
import { PublicPages } from './http/public-pages';
import { Visit } from './http/visit';
import { For } from './http/visit.guard';
import { Page } from './views/layout';
import { MarkdownDocument } from './views/markdown';

/** Far below the 50,000 that a sitemap may have, because anyone can ask for it at any time. */
const SITEMAP_PAGES = 1000;
const SITEMAP_NAMESPACE = 'http://www.sitemaps.org/schemas/sitemap/0.9';

/** The about page, the styles, and the files for search engines. */
@Pages('', 'everyone')
export class SiteController {
  constructor(
    private readonly lists: EventListsService,
    private readonly pages: PublicPages,
  ) {}

  @Get('about')
  @For('readers')
  about(@CurrentVisit() visit: Visit): Promise<string | Buffer> {
    const { about } = visit.site;
    if (about === undefined) throw new NotFoundException();
    const title = visit.say.about();
    return this.pages.answer(visit, '/about', [], () => (
      <Page title={title} path="/about" width="medium">
        <MarkdownDocument text={about} title={title} />
      </Page>
    ));
  }

  @Get('site.css')
  @Header('content-type', 'text/css; charset=utf-8')
  styles(@CurrentVisit() { site, request, reply }: Visit): string {
    const isVersioned = request.url === site.stylesPath;
    reply.header('cache-control', isVersioned ? 'max-age=31536000, immutable' : 'no-cache');
    return site.styles;
  }

  @Get('robots.txt')
  robots(@CurrentVisit() visit: Visit): string {
    const closed = ['/me$', '/me/', '/manage', '/sign-in'].map(
      (path) => `Disallow: ${visit.site.basePath}${path}\n`,
    );
    return `User-agent: *\n${closed.join('')}\nSitemap: ${visit.urlOf('/sitemap.xml')}\n`;
  }

  @Get('sitemap.xml')
  @Header('content-type', 'application/xml; charset=utf-8')
  async sitemap(@CurrentVisit() visit: Visit): Promise<string> {
    const paths = visit.site.about === undefined ? ['/'] : ['/', '/about'];
    const newest = await this.lists.list({ sort: '-id' });
    for await (const { id } of itemsOf(newest)) if (paths.push(eventPage(id)) >= SITEMAP_PAGES) break;
    // Of the characters that XML reserves, only `&` can be in these addresses.
    const entries = paths.map(
      (path) => `<url><loc>${visit.urlOf(path).replaceAll('&', '&amp;')}</loc></url>\n`,
    );
    return `<?xml version="1.0" encoding="UTF-8"?>\n<urlset xmlns="${SITEMAP_NAMESPACE}">\n${entries.join('')}</urlset>\n`;
  }
}
