-- AlterTable
ALTER TABLE "guild_configs" ADD COLUMN     "excluded_ids" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "time_zone" TEXT;
