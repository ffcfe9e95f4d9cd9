import { Controller, Get, Header } from '@nestjs/common';
import { ApiOkResponse, ApiTags } from '@nestjs/swagger';
import { DataSource } from 'typeorm';
import { Public } from '../auth/access.decorator';
import { ping } from '../database/catalog';
import { JsonApi } from '../http/media';
import { HealthDto } from './health.dto';

@ApiTags('Service')
@JsonApi()
@Controller('health')
export class HealthController {
  constructor(private readonly database: DataSource) {}

  /** Check that the service and its database answer */
  @Get()
  @Public()
  @Header('cache-control', 'no-store')
  @ApiOkResponse({ type: HealthDto, description: 'They do.' })
  async check(): Promise<HealthDto> {
    await ping(this.database.manager);
    return { status: 'ok' };
  }
}
