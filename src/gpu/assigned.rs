//! The cards that a scheduler or the user has given this process.
//!
//! They are named in variables that CUDA and ROCm obey, but Vulkan does not.

use super::Adapter;

const NVIDIA: u32 = 0x10de;
const AMD: u32 = 0x1002;
const INTEL: u32 = 0x8086;

/// Each with the makers that it is not meant for. The first that is set counts.
const VARIABLES: [(&str, &[u32]); 5] = [
    ("ROCR_VISIBLE_DEVICES", &[NVIDIA, INTEL]),
    ("HIP_VISIBLE_DEVICES", &[NVIDIA, INTEL]),
    ("ZE_AFFINITY_MASK", &[NVIDIA, AMD]),
    ("CUDA_VISIBLE_DEVICES", &[INTEL]),
    ("SLURM_STEP_GPUS", &[]),
];

/// The places among some cards, each a name and a PCI address, of those that a `list` gives. `None` if that cannot be told.
fn places(list: &str, cards: &[(&str, &str)]) -> Option<Vec<usize>> {
    let is_valid =
        |entry: &&str| !(entry.is_empty() || entry.starts_with('-') || *entry == "NoDevFiles");
    let entries = Vec::from_iter(list.split(',').map(str::trim).take_while(is_valid));
    let mut order = Vec::from_iter(0..cards.len());
    // The others are hidden already, and the numbers may be those of the whole machine.
    if entries.len() >= cards.len() {
        return Some(order);
    }
    order.sort_by_key(|&place| cards[place].1);
    // Cards of one model are numbered by their addresses.
    let is_ordered = |pair: &[usize]| {
        let [(name, address), (next_name, next_address)] = [cards[pair[0]], cards[pair[1]]];
        name == next_name && !address.is_empty() && address != next_address
    };
    let place = |entry: &str| {
        order
            .get(entry.parse::<usize>().ok().filter(|_| order.windows(2).all(is_ordered))?)
            .copied()
    };
    entries.into_iter().map(place).collect()
}

/// The indices in [`Adapter::all`] of the adapters that may be used, and a warning if that is in doubt or leaves no card.
pub(crate) fn usable(adapters: &[Adapter]) -> (Vec<usize>, Option<String>) {
    let mut warning = None;
    let mut is_usable = |index: usize| {
        let own = &adapters[index].info;
        let mut meant = VARIABLES.iter().filter(|(_, others)| !others.contains(&own.vendor));
        let found = meant.find_map(|(name, _)| Some((name, std::env::var(name).ok()?)));
        let Some((name, list)) = found.filter(|_| own.device_type == wgpu::DeviceType::DiscreteGpu)
        else {
            return true;
        };
        let kind = |info: &wgpu::AdapterInfo| (info.vendor, info.device_type, info.backend);
        let group = Vec::from_iter(
            (0..adapters.len()).filter(|&other| kind(&adapters[other].info) == kind(own)),
        );
        let card = |&other: &usize| {
            (&adapters[other].info.name[..], &adapters[other].info.device_pci_bus_id[..])
        };
        let Some(places) = places(&list, &Vec::from_iter(group.iter().map(card))) else {
            warning = Some(format!(
                "cannot tell which of the {} cards {name} means, so one that is not yours may be used; choose it with `--adapter`",
                group.len()
            ));
            return true;
        };
        if places.is_empty() {
            warning = Some(format!(
                "{name} names no card, so {} is not used; `--adapter` overrides that",
                own.name
            ));
        }
        places.iter().any(|&place| group[place] == index)
    };
    ((0..adapters.len()).filter(|&index| is_usable(index)).collect(), warning)
}

#[cfg(test)]
mod tests {
    use super::places;

    #[test]
    fn numbers_follow_the_addresses_and_anything_else_is_in_doubt() {
        let cards = [("A40", "0000:c1:00.0"), ("A40", "0000:01:00.0"), ("A40", "0000:41:00.0")];
        assert_eq!(places("2, 0", &cards), Some(vec![0, 1]));
        assert_eq!(places("1,-1,2", &cards), Some(vec![2]));
        assert_eq!(places("5,6", &cards[..2]), Some(vec![0, 1]));
        for none in ["", "-1", "NoDevFiles"] {
            assert_eq!(places(none, &cards), Some(vec![]));
        }
        for unknown in ["3", "GPU-8932f937", "MIG-1,0"] {
            assert_eq!(places(unknown, &cards), None);
        }
        assert_eq!(places("0", &[cards[0], ("T4", "0000:02:00.0")]), None);
        assert_eq!(places("0", &[("A40", ""); 2]), None);
    }
}
