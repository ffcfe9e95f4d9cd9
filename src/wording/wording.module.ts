import { Global, Module } from '@nestjs/common';
import { SettingsModule } from '../config/settings.module';
import { Wording } from './wording';
import { readWordingFile } from './wording-file';
import { WordingSettings } from './wording.settings';

export function createWording({ LOCALE, WORDING_FILE }: WordingSettings): Wording {
  return new Wording(LOCALE, WORDING_FILE === undefined ? undefined : readWordingFile(WORDING_FILE));
}

/** Lets every module inject `Wording`. */
@Global()
@Module({
  imports: [SettingsModule.forFeature(WordingSettings)],
  providers: [{ provide: Wording, inject: [WordingSettings], useFactory: createWording }],
  exports: [Wording],
})
export class WordingModule {}
