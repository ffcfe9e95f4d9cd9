import { Controller, Get, Res, UseGuards } from '@nestjs/common';
import { ApiForbiddenResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { OwnAuthentication } from '../auth/access.decorator';
import { textContent } from '../http/api-docs';
import { Media } from '../http/media';
import { MetricsGuard } from './metrics.guard';
import { MetricsService } from './metrics.service';

const PROMETHEUS_TEXT = 'text/plain; version=0.0.4; charset=utf-8';

@ApiTags('Service')
@Controller('metrics')
export class MetricsController {
  constructor(private readonly metrics: MetricsService) {}

  /** Read the figures of this instance, for Prometheus */
  @Get()
  @OwnAuthentication()
  @UseGuards(MetricsGuard)
  // Scrapers list various formats in `Accept`, but all of them read this one, so `Accept` is not checked.
  @Media({ produces: [] })
  @ApiOkResponse({ description: "Prometheus's text format.", content: textContent(['text/plain']) })
  @ApiForbiddenResponse({ description: 'The token is neither an admin’s nor `METRICS_TOKEN`.' })
  async read(@Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    const text = await this.metrics.render();
    reply.type(PROMETHEUS_TEXT).header('cache-control', 'no-store');
    return text;
  }
}
