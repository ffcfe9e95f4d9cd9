import { Body, Controller, Get, HttpCode, Post, Query, Res } from '@nestjs/common';
import { ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Public } from '../auth/access.decorator';
import { chooseType, Media } from '../http/media';
import { MAIL_PAGE_POLICY, mailPage } from './mail-page';
import { Mailbox } from './mailbox';
import { SandboxMailDto, SandboxMailQueryDto, SandboxTokenDto, SandboxTokenRequestDto } from './sandbox.dto';
import { SandboxTokens } from './sandbox-tokens';
import { Snapshot } from './snapshot';

@ApiTags('Sandbox')
@Public()
@Controller('sandbox')
export class SandboxController {
  constructor(
    private readonly tokens: SandboxTokens,
    private readonly mailbox: Mailbox,
    private readonly snapshot: Snapshot,
  ) {}

  /** Get a token without signing in */
  @Post('tokens')
  async createToken(@Body() body: SandboxTokenRequestDto): Promise<SandboxTokenDto> {
    return { token: await this.tokens.create(body) };
  }

  /** Read the mail so far */
  @Get('mail')
  @Media({ produces: ['application/json', 'text/html'] })
  @ApiOkResponse({ type: [SandboxMailDto], description: 'Oldest first. A browser gets a page.' })
  listMail(
    @Query() { to }: SandboxMailQueryDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): SandboxMailDto[] | string {
    const mails = this.mailbox.list(to);
    reply.header('cache-control', 'no-store');
    if (chooseType(reply) !== 'text/html') return mails;
    reply.type('text/html; charset=utf-8').header('content-security-policy', MAIL_PAGE_POLICY);
    return mailPage(mails);
  }

  /** Put all data, ids and mail back as they were at the start */
  @Post('reset')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'Done. Tokens stay good.' })
  reset(): Promise<void> {
    return this.snapshot.restore();
  }
}
