import { Global, Module } from '@nestjs/common';
import { APP_FILTER, APP_PIPE } from '@nestjs/core';
import { ErrorFilter } from './error.filter';
import { Responder } from './responder';
import { IsTextConstraint } from './validation/is-text.decorator';
import { FieldValidationPipe } from './validation/validation.pipe';

@Global()
@Module({
  providers: [
    Responder,
    IsTextConstraint,
    FieldValidationPipe,
    { provide: APP_PIPE, useExisting: FieldValidationPipe },
    { provide: APP_FILTER, useClass: ErrorFilter },
  ],
  exports: [FieldValidationPipe, Responder],
})
export class HttpModule {}
