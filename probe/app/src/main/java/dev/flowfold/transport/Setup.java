package dev.flowfold.transport;

import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import java.util.function.Consumer;

/** Sets up each new channel. */
final class Setup extends ChannelInitializer<Channel> {
  private final Consumer<Channel> steps;

  Setup(Consumer<Channel> steps) {
    this.steps = steps;
  }

  @Override
  protected void initChannel(Channel channel) {
    steps.accept(channel);
  }
}
