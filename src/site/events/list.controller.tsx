import { Get } from '@nestjs/common';
import { RouteConstraints } from '@nestjs/platform-fastify';
import { type EventDto, EventListsService, FollowersService, TagsService } from '../../index';
import { CurrentVisit, Pages } from '../http/decorators';
import { type Paged, pageOf } from '../http/paths';
import { PublicPages } from '../http/public-pages';
import { POLICY_WITHOUT_FRAMING_RULE, Visit } from '../http/visit';
import { For } from '../http/visit.guard';
import { EmbedPage, ListPage } from './list.page';
import { PeriodQueries } from './period-queries';

const TAGS_SHOWN = 12;

/** A kept page does not notice new tags, so it is rendered again each minute. */
const sourcesOf = ({ cursor, items }: Paged<EventDto>): (EventDto | string)[] => [
  `${Math.floor(Date.now() / 60_000)} ${cursor}`,
  ...items,
];

@Pages('', 'readers')
export class ListController {
  constructor(
    private readonly lists: EventListsService,
    private readonly tags: TagsService,
    private readonly followers: FollowersService,
    private readonly pages: PublicPages,
    private readonly periods: PeriodQueries,
  ) {}

  @Get()
  // Fastify prefers a route with a constraint, so this one takes the place of Swagger UI at `/`.
  @RouteConstraints({ host: /./ })
  async list(@CurrentVisit() visit: Visit): Promise<string | Buffer> {
    const { filters, events } = await this.periods.find(visit, (query) => this.lists.list(query));
    return this.pages.answer(visit, visit.request.url, sourcesOf(events), async () => {
      const isFollowing = visit.caller !== undefined && (await this.followers.isFollowing(visit.caller));
      return (
        <ListPage
          filters={filters}
          events={events}
          tags={await this.popularTags()}
          isFollowing={isFollowing}
        />
      );
    });
  }

  @Get('embed')
  @For('everyone')
  async embed(@CurrentVisit() visit: Visit): Promise<string | Buffer> {
    const { filters, events } = await this.periods.find(visit, (query) => this.lists.list(query));
    const html = await this.pages.answer(visit, visit.request.url, sourcesOf(events), () => (
      <EmbedPage filters={filters} events={events} />
    ));
    visit.reply.header('content-security-policy', POLICY_WITHOUT_FRAMING_RULE);
    return html;
  }

  private async popularTags(): Promise<string[]> {
    const { items } = await pageOf(await this.tags.list({ upcoming: true }), { limit: 1000 });
    items.sort((a, b) => (b.upcoming ?? 0) - (a.upcoming ?? 0));
    return items.slice(0, TAGS_SHOWN).map(({ name }) => name);
  }
}
