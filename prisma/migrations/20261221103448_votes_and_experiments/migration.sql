-- CreateTable
CREATE TABLE "experiments" (
    "id" UUID NOT NULL,
    "guild_id" TEXT NOT NULL,
    "branch" TEXT NOT NULL,
    "share" INTEGER NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "snapshot_id" TEXT,
    "state" JSONB NOT NULL,
    "parent" TEXT,
    "error" JSONB NOT NULL DEFAULT '{}',
    "confirmed_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "experiments_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "summary_measures" (
    "correlation_id" TEXT NOT NULL,
    "guild_id" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "file" TEXT,
    "version" TEXT,
    "experiment_id" UUID,
    "side" TEXT,
    "lot" INTEGER,
    "cost_usd" DOUBLE PRECISION,
    "words" INTEGER NOT NULL,
    "points" INTEGER NOT NULL,
    "flagged" INTEGER NOT NULL,
    "prompts_fell_back" BOOLEAN NOT NULL,
    "model_fell_back" BOOLEAN NOT NULL,

    CONSTRAINT "summary_measures_pkey" PRIMARY KEY ("correlation_id")
);

-- CreateTable
CREATE TABLE "votes" (
    "correlation_id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "is_up" BOOLEAN NOT NULL,

    CONSTRAINT "votes_pkey" PRIMARY KEY ("correlation_id","user_id")
);

-- CreateIndex
CREATE UNIQUE INDEX "experiments_guild_id_key" ON "experiments"("guild_id");

-- CreateIndex
CREATE INDEX "experiments_snapshot_id_idx" ON "experiments"("snapshot_id");

-- CreateIndex
CREATE INDEX "summary_measures_guild_id_created_at_idx" ON "summary_measures"("guild_id", "created_at");

-- CreateIndex
CREATE INDEX "summary_measures_created_at_idx" ON "summary_measures"("created_at");

-- CreateIndex
CREATE INDEX "votes_user_id_idx" ON "votes"("user_id");

-- AddForeignKey
ALTER TABLE "experiments" ADD CONSTRAINT "experiments_guild_id_fkey" FOREIGN KEY ("guild_id") REFERENCES "subscriptions"("guild_id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "experiments" ADD CONSTRAINT "experiments_snapshot_id_fkey" FOREIGN KEY ("snapshot_id") REFERENCES "prompt_snapshots"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "votes" ADD CONSTRAINT "votes_correlation_id_fkey" FOREIGN KEY ("correlation_id") REFERENCES "summary_measures"("correlation_id") ON DELETE CASCADE ON UPDATE CASCADE;
