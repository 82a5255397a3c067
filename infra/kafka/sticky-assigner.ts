import kafkajs, { type PartitionAssigner } from "kafkajs";

/** The partitions that a member was last given, and the id that it had then. */
export interface Claim {
  readonly memberId: string;
  readonly partitions: readonly number[];
}

export interface Claimant {
  readonly memberId: string;
  readonly claim: Claim;
}

const NAME = "basketflow-sticky";
const VERSION = 0;

/**
 * Even shares that move as few partitions as can be, since a move means reading rows again. A member that was
 * put out of the group has a new id, and its claim yields to that of whoever took over.
 */
export function assignStickily(partitions: number, members: readonly Claimant[]): Map<string, number[]> {
  const isStale = ({ memberId, claim }: Claimant): number => Number(claim.memberId !== memberId);
  const free = new Set(Array(partitions).keys());
  const shares = members
    .toSorted((a, b) => isStale(a) - isStale(b))
    .map(({ memberId, claim }) => ({
      memberId,
      held: claim.partitions.filter((partition) => free.delete(partition)),
    }))
    .sort((a, b) => b.held.length - a.held.length);
  const quotaOf = (rank: number): number => Math.ceil((partitions - rank) / members.length);
  const spare = [...free, ...shares.flatMap(({ held }, rank) => held.splice(quotaOf(rank)))];
  for (const [rank, { held }] of shares.entries()) held.push(...spare.splice(0, quotaOf(rank) - held.length));
  return new Map(shares.map(({ memberId, held }) => [memberId, held]));
}

export function stickyAssigner(topic: string, ownClaim: () => Claim): PartitionAssigner {
  const { MemberMetadata, MemberAssignment } = kafkajs.AssignerProtocol;
  return ({ cluster }) => ({
    name: NAME,
    version: VERSION,
    protocol({ topics }): { name: string; metadata: Buffer } {
      const userData = Buffer.from(JSON.stringify(ownClaim()));
      return { name: NAME, metadata: MemberMetadata.encode({ version: VERSION, topics, userData }) };
    },
    async assign({ members }): Promise<{ memberId: string; memberAssignment: Buffer }[]> {
      const claimants = members.map(({ memberId, memberMetadata }) => {
        return { memberId, claim: JSON.parse(String(MemberMetadata.decode(memberMetadata)?.userData)) };
      });
      const shares = assignStickily(cluster.findTopicPartitionMetadata(topic).length, claimants);
      return Array.from(shares, ([memberId, partitions]) => {
        const assignment = partitions.length === 0 ? {} : { [topic]: partitions };
        const userData = Buffer.alloc(0);
        return {
          memberId,
          memberAssignment: MemberAssignment.encode({ version: VERSION, assignment, userData }),
        };
      });
    },
  });
}
