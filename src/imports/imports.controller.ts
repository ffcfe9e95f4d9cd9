import {
  Controller,
  HttpCode,
  HttpStatus,
  Post,
  Query,
  type StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Creates } from '../auth/access.decorator';
import { type Caller, CurrentCaller } from '../auth/caller';
import { type Upload, UploadedBody } from '../http/body/body-parser';
import { JsonApi, MEBIBYTE, Media } from '../http/media';
import { ImportQueryDto } from './dto/import-query.dto';
import { ImportReportDto } from './dto/import-report.dto';
import { ApiImport, FILE_TYPES } from './imports.openapi';
import { ImportsService } from './imports.service';
import { reportBody } from './reporting/report-body';
import { HungUp } from './uploading/hung-up.param';
import { UploadInterceptor } from './uploading/upload.interceptor';

@ApiTags('Files')
@JsonApi()
@Controller('api/imports')
export class ImportsController {
  constructor(private readonly imports: ImportsService) {}

  @Post()
  @HttpCode(HttpStatus.OK)
  @Media({ files: FILE_TYPES, maxBytes: 20 * MEBIBYTE })
  @Creates()
  @UseInterceptors(UploadInterceptor)
  @ApiImport()
  async import(
    @Query() query: ImportQueryDto,
    @UploadedBody() file: Upload,
    @CurrentCaller() caller: Caller,
    @HungUp() hungUp: AbortSignal,
  ): Promise<ImportReportDto | StreamableFile> {
    return reportBody(await this.imports.import(file, query, caller, hungUp));
  }
}
