//! Shares the standard room among five users by each method, then serves them in a live network.
//!
//! `cargo run --release -p scrooge-orchestration --example share`

use scrooge_orchestration::em_physics::{Bits, Point, Scene};
use scrooge_orchestration::{Energy, Method, Network, Orchestrator, Policy, Result};

/// Name, position in metres, and tier.
const USERS: [(&str, Point, usize); 5] = [
    ("headset", [0.5, 1.0, 0.7], 1),
    ("laptop", [1.1, 0.4, 0.9], 2),
    ("phone", [1.2, 1.2, 0.4], 3),
    ("camera", [0.7, 0.2, 1.2], 4),
    ("sensor", [0.2, 1.3, 0.2], 5),
];

fn main() -> Result<()> {
    let (scene, bits) = (Scene::room(), Bits::new(2)?);
    println!("{:10}{}", "loss, dB", USERS.map(|(name, ..)| format!("{name:>9}")).concat());
    for &method in Method::ALL {
        let orchestrator = Orchestrator::new(scene.clone(), Policy::default(), method, bits)?;
        let users = USERS.iter().map(|&(_, position, tier)| orchestrator.user(position, tier));
        let allocation = orchestrator.allocate(&users.collect::<Result<Vec<_>>>()?)?;
        let losses: String = allocation.users.iter().map(|user| format!("{:9.1}", user.loss_db)).collect();
        println!("{method:10}{losses}");
    }

    println!("\nWith half of the elements off, and every loss limit promised:");
    let mut policy = Policy::default();
    policy.energy = Energy::by_fraction(0.5);
    let mut network = Network::new(Orchestrator::new(scene, policy, Method::Joint, bits)?)?;
    for (name, position, tier) in USERS {
        let reply = network.join(name, position, tier)?;
        match reply.refusal {
            None => println!("{name} joins; {} elements are rewritten", reply.changed.len()),
            Some(refusal) => println!("{name} is refused: {refusal}"),
        }
    }
    for (member, service) in network.members().iter().zip(&network.allocation().users) {
        println!("{} loses {:.1} dB of {} allowed", member.name(), service.loss_db, service.loss_limit_db);
    }
    Ok(())
}
