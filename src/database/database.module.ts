import { Module } from '@nestjs/common';
import { TypeOrmModule, type TypeOrmModuleOptions } from '@nestjs/typeorm';
import { Settings } from '../config/settings';
import { connect } from './connect';
import { migrate } from './migrate';

type Options = TypeOrmModuleOptions & { settings: Settings };

@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      inject: [Settings],
      useFactory: (settings: Settings): Options => ({
        settings,
        autoLoadEntities: true,
        toRetry: () => false,
      }),
      dataSourceFactory: async (options) => {
        const { settings, entities } = options as Options;
        await migrate(settings.DATABASE_URL);
        return connect(settings.DATABASE_URL, 'serve', { entities }, settings.DATABASE_POOL_SIZE);
      },
    }),
  ],
})
export class DatabaseModule {}
