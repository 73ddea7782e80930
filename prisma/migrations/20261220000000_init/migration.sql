-- CreateTable
CREATE TABLE "guild_tokens" (
    "guild_id" TEXT NOT NULL,
    "sealed_token" TEXT NOT NULL,
    "set_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "guild_tokens_pkey" PRIMARY KEY ("guild_id")
);

-- CreateTable
CREATE TABLE "digests" (
    "id" UUID NOT NULL,
    "guild_id" TEXT NOT NULL,
    "number" INTEGER NOT NULL,
    "created_by" TEXT NOT NULL,
    "channel_ids" TEXT[],
    "destination_id" TEXT NOT NULL,
    "cron" TEXT NOT NULL,
    "time_zone" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "perspective" TEXT,
    "language" TEXT,
    "covered_until" TIMESTAMPTZ(3) NOT NULL,
    "next_run_at" TIMESTAMPTZ(3) NOT NULL,
    "wake_at" TIMESTAMPTZ(3),
    "problem" TEXT,
    "run_id" UUID,
    "run_until" TIMESTAMPTZ(3),
    "posting_after" TEXT,

    CONSTRAINT "digests_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "joined_guilds" (
    "application_id" TEXT NOT NULL,
    "id" TEXT NOT NULL,

    CONSTRAINT "joined_guilds_pkey" PRIMARY KEY ("application_id","id")
);

-- CreateTable
CREATE TABLE "guild_configs" (
    "guild_id" TEXT NOT NULL,
    "manager_role_id" TEXT,
    "notice_channel_id" TEXT,
    "notice_user_id" TEXT,
    "noticed_at" TIMESTAMPTZ(3),
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "guild_configs_pkey" PRIMARY KEY ("guild_id")
);

-- CreateTable
CREATE TABLE "subscriptions" (
    "guild_id" TEXT NOT NULL,
    "source_id" TEXT NOT NULL,
    "follows_default" BOOLEAN NOT NULL,
    "repository" TEXT NOT NULL,
    "repository_id" TEXT NOT NULL,
    "renamed_from" TEXT,
    "is_private" BOOLEAN NOT NULL,
    "revoked" BOOLEAN NOT NULL DEFAULT false,
    "snapshot_id" TEXT NOT NULL,
    "commit" TEXT NOT NULL,
    "pinned_snapshot_id" TEXT,
    "pinned_commit" TEXT,
    "confirmed_at" TIMESTAMPTZ(3) NOT NULL,
    "trouble_reason" TEXT,
    "trouble_problems" JSONB NOT NULL DEFAULT '[]',
    "trouble_since" TIMESTAMPTZ(3),
    "checks" INTEGER NOT NULL DEFAULT 0,
    "failed_checks" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "subscriptions_pkey" PRIMARY KEY ("guild_id")
);

-- CreateTable
CREATE TABLE "prompt_sources" (
    "id" TEXT NOT NULL,
    "reader" TEXT,
    "repository" TEXT NOT NULL,
    "revision" TEXT NOT NULL,
    "folder" TEXT NOT NULL,
    "reading" JSONB,
    "repository_id" TEXT,
    "snapshot_id" TEXT,
    "fence" TIMESTAMPTZ(3) NOT NULL,
    "seen_public_at" TIMESTAMPTZ(3),
    "failures" INTEGER NOT NULL DEFAULT 0,
    "retry_at" TIMESTAMPTZ(3),

    CONSTRAINT "prompt_sources_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "prompt_snapshots" (
    "id" TEXT NOT NULL,
    "repository_id" TEXT NOT NULL,
    "folder" TEXT NOT NULL,
    "files" BYTEA NOT NULL,
    "size" INTEGER NOT NULL,
    "used_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "prompt_snapshots_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "snapshot_deliveries" (
    "guild_id" TEXT NOT NULL,
    "snapshot_id" TEXT NOT NULL,
    "commit" TEXT NOT NULL,
    "delivered_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "snapshot_deliveries_pkey" PRIMARY KEY ("guild_id","snapshot_id")
);

-- CreateTable
CREATE TABLE "config_changes" (
    "id" SERIAL NOT NULL,
    "guild_id" TEXT NOT NULL,
    "actor" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "detail" TEXT NOT NULL,
    "outcome" TEXT NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "config_changes_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "prompt_usage" (
    "guild_id" TEXT NOT NULL,
    "day" DATE NOT NULL,
    "memory" INTEGER NOT NULL,
    "redis" INTEGER NOT NULL,
    "db" INTEGER NOT NULL,
    "misses" INTEGER NOT NULL,
    "fallbacks" INTEGER NOT NULL,

    CONSTRAINT "prompt_usage_pkey" PRIMARY KEY ("guild_id","day")
);

-- CreateTable
CREATE TABLE "model_spend" (
    "day" DATE NOT NULL,
    "guild_id" TEXT NOT NULL,
    "nanodollars" BIGINT NOT NULL,
    "unpriced_tokens" BIGINT NOT NULL,

    CONSTRAINT "model_spend_pkey" PRIMARY KEY ("day","guild_id")
);

-- CreateTable
CREATE TABLE "opt_outs" (
    "guild_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,

    CONSTRAINT "opt_outs_pkey" PRIMARY KEY ("guild_id","user_id")
);

-- CreateTable
CREATE TABLE "summaries" (
    "correlation_id" TEXT NOT NULL,
    "guild_id" TEXT NOT NULL,
    "sealed_text" TEXT NOT NULL,
    "provenance" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "summaries_pkey" PRIMARY KEY ("correlation_id")
);

-- CreateTable
CREATE TABLE "answers" (
    "guild_id" TEXT NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "sealed_answer" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "answers_pkey" PRIMARY KEY ("guild_id","fingerprint")
);

-- CreateTable
CREATE TABLE "installation" (
    "id" INTEGER NOT NULL,
    "sealed_secret" TEXT NOT NULL,

    CONSTRAINT "installation_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "cluster_lease" (
    "name" TEXT NOT NULL,
    "holder" TEXT NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "cluster_lease_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "cluster_limit" (
    "key" VARCHAR(255) NOT NULL,
    "points" INTEGER NOT NULL DEFAULT 0,
    "expire" BIGINT,

    CONSTRAINT "cluster_limit_pkey" PRIMARY KEY ("key")
);

-- CreateTable
CREATE TABLE "cluster_cache" (
    "key" TEXT NOT NULL,
    "value" BYTEA NOT NULL,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "cluster_cache_pkey" PRIMARY KEY ("key")
);

-- CreateIndex
CREATE INDEX "digests_wake_at_idx" ON "digests"("wake_at");

-- CreateIndex
CREATE UNIQUE INDEX "digests_guild_id_number_key" ON "digests"("guild_id", "number");

-- CreateIndex
CREATE INDEX "subscriptions_source_id_idx" ON "subscriptions"("source_id");

-- CreateIndex
CREATE INDEX "subscriptions_snapshot_id_idx" ON "subscriptions"("snapshot_id");

-- CreateIndex
CREATE INDEX "subscriptions_pinned_snapshot_id_idx" ON "subscriptions"("pinned_snapshot_id");

-- CreateIndex
CREATE INDEX "prompt_sources_repository_idx" ON "prompt_sources"("repository");

-- CreateIndex
CREATE INDEX "prompt_sources_repository_id_idx" ON "prompt_sources"("repository_id");

-- CreateIndex
CREATE INDEX "prompt_sources_snapshot_id_idx" ON "prompt_sources"("snapshot_id");

-- CreateIndex
CREATE INDEX "prompt_sources_retry_at_idx" ON "prompt_sources"("retry_at");

-- CreateIndex
CREATE INDEX "prompt_snapshots_repository_id_folder_used_at_idx" ON "prompt_snapshots"("repository_id", "folder", "used_at");

-- CreateIndex
CREATE INDEX "snapshot_deliveries_snapshot_id_idx" ON "snapshot_deliveries"("snapshot_id");

-- CreateIndex
CREATE INDEX "config_changes_guild_id_id_idx" ON "config_changes"("guild_id", "id");

-- CreateIndex
CREATE INDEX "summaries_guild_id_idx" ON "summaries"("guild_id");

-- CreateIndex
CREATE INDEX "summaries_created_at_idx" ON "summaries"("created_at");

-- CreateIndex
CREATE INDEX "answers_created_at_idx" ON "answers"("created_at");

-- AddForeignKey
ALTER TABLE "subscriptions" ADD CONSTRAINT "subscriptions_guild_id_fkey" FOREIGN KEY ("guild_id") REFERENCES "guild_configs"("guild_id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "subscriptions" ADD CONSTRAINT "subscriptions_source_id_fkey" FOREIGN KEY ("source_id") REFERENCES "prompt_sources"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "subscriptions" ADD CONSTRAINT "subscriptions_snapshot_id_fkey" FOREIGN KEY ("snapshot_id") REFERENCES "prompt_snapshots"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "subscriptions" ADD CONSTRAINT "subscriptions_pinned_snapshot_id_fkey" FOREIGN KEY ("pinned_snapshot_id") REFERENCES "prompt_snapshots"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "prompt_sources" ADD CONSTRAINT "prompt_sources_snapshot_id_fkey" FOREIGN KEY ("snapshot_id") REFERENCES "prompt_snapshots"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "snapshot_deliveries" ADD CONSTRAINT "snapshot_deliveries_guild_id_fkey" FOREIGN KEY ("guild_id") REFERENCES "subscriptions"("guild_id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "snapshot_deliveries" ADD CONSTRAINT "snapshot_deliveries_snapshot_id_fkey" FOREIGN KEY ("snapshot_id") REFERENCES "prompt_snapshots"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "config_changes" ADD CONSTRAINT "config_changes_guild_id_fkey" FOREIGN KEY ("guild_id") REFERENCES "guild_configs"("guild_id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "prompt_usage" ADD CONSTRAINT "prompt_usage_guild_id_fkey" FOREIGN KEY ("guild_id") REFERENCES "guild_configs"("guild_id") ON DELETE CASCADE ON UPDATE CASCADE;
