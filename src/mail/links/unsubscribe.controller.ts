import { Controller, Get, HttpCode, Param, Post, Res } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Wording } from '../../wording/wording';
import { MAIL_WORDING } from '../mail.wording';
import { PreferencesService } from '../preferences/preferences.service';
import { LinkPages, LinkRoute } from './link-pages';
import { MailLinks } from './mail-links';

@ApiTags('Mail')
@Controller('api/unsubscribe/:key')
export class UnsubscribeController {
  constructor(
    private readonly links: MailLinks,
    private readonly preferences: PreferencesService,
    private readonly pages: LinkPages,
    private readonly wording: Wording,
  ) {}

  /**
   * Show the button that stops mail
   * @remarks It changes nothing, since mail scanners follow links.
   */
  @Get()
  @ApiOperation({ operationId: 'Preferences_button' })
  @LinkRoute('A page with a form.')
  async button(@Param('key') key: string, @Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    const found = await this.links.findSubscription(key);
    if (!found) return this.pages.deadLink(reply);
    const words = this.wording.of(MAIL_WORDING);
    const label = found.subscribers?.describe().unsubscribe ?? words.stop();
    const paragraphs = found.subscribers ? [] : [words.stopWarning()];
    return this.pages.render(reply, { heading: label, paragraphs, button: label });
  }

  /**
   * Stop mail, with one click
   * @remarks The link of an announcement ends only that kind of mail.
   */
  @Post()
  @ApiOperation({ operationId: 'Preferences_unsubscribe' })
  @HttpCode(200)
  @LinkRoute('The mail has stopped.')
  async unsubscribe(
    @Param('key') key: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    const found = await this.links.findSubscription(key);
    if (!found) return this.pages.deadLink(reply);
    if (found.subscribers) {
      await found.subscribers.remove(found.personId);
      return this.pages.render(reply, { heading: found.subscribers.describe().unsubscribed });
    }
    await this.preferences.change(found.personId, false);
    const words = this.wording.of(MAIL_WORDING);
    return this.pages.render(reply, { heading: words.stopped(), paragraphs: [words.stopWarning()] });
  }
}
