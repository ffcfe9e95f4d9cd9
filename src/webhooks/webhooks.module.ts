import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ChangesModule } from '../changes/changes.module';
import { GaugesModule } from '../common/gauges';
import { SettingsModule } from '../config/settings.module';
import { EventsModule } from '../events/events.module';
import { OutboundModule } from '../outbound/outbound.module';
import { ChatBacklog } from './delivery/chat-backlog';
import { WebhookDelivery } from './delivery/webhook-delivery';
import { WebhookDispatcher } from './delivery/webhook-dispatcher';
import { WebhookMessages } from './delivery/webhook-messages';
import { WebhookPoster } from './delivery/webhook-poster';
import { Webhook } from './webhook.entity';
import { WebhooksController } from './webhooks.controller';
import { WebhooksService } from './webhooks.service';
import { WebhooksSettings } from './webhooks.settings';

@Module({
  imports: [
    TypeOrmModule.forFeature([Webhook]),
    SettingsModule.forFeature(WebhooksSettings),
    ChangesModule,
    EventsModule,
    OutboundModule,
    GaugesModule,
  ],
  controllers: [WebhooksController],
  providers: [
    WebhooksService,
    WebhookDispatcher,
    WebhookDelivery,
    WebhookMessages,
    ChatBacklog,
    WebhookPoster,
  ],
})
export class WebhooksModule {}
