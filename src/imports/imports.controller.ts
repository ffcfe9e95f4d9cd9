import { BadRequestException, Controller, HttpCode, HttpStatus, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Caller, CurrentCaller, mayManage } from '../auth/caller';
import { redact } from '../common/redact';
import { UserError } from '../common/user-error';
import { type Upload, UploadedBody } from '../http/body/body-parser';
import { JsonApi, MEBIBYTE, Media } from '../http/media';
import { ImportQueryDto } from './dto/import-query.dto';
import { ImportReportDto } from './dto/import-report.dto';
import type { Importer } from './matching/event-matcher';
import { ApiImport, FILE_TYPES } from './imports.openapi';
import { ImportsService } from './imports.service';

@ApiTags('Files')
@JsonApi()
@Controller('api/imports')
export class ImportsController {
  constructor(private readonly imports: ImportsService) {}

  @Post()
  @HttpCode(HttpStatus.OK)
  @Media({ files: FILE_TYPES, maxBytes: 20 * MEBIBYTE })
  @ApiImport()
  async import(
    @Query() { tag, dryRun, dateOrder }: ImportQueryDto,
    @UploadedBody() file: Upload,
    @CurrentCaller() caller: Caller,
  ): Promise<ImportReportDto> {
    const importer: Importer = {
      ownerId: caller.person?.id ?? null,
      mayMatch: (event) => mayManage(caller, event),
    };
    try {
      return await this.imports.import([file], {
        tags: tag,
        dateOrder,
        dryRun,
        importer: () => Promise.resolve(importer),
      });
    } catch (error) {
      throw error instanceof UserError ? new BadRequestException(`the ${redact(error.message)}`) : error;
    }
  }
}
